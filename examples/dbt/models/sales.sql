select * from read_csv('../sales.csv')
