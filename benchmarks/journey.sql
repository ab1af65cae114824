-- Real groceries: each purchase, with its household, its day and its category, and three more columns.
SELECT household_id AS sequence, transaction_timestamp::DATE - DATE '2017-01-01' AS time,
    product_category AS event, sales_value::DECIMAL(18, 2) AS utility, product_id AS product, department, store_id AS store
FROM read_parquet($folder || '/transactions.parquet') sales
JOIN read_parquet($folder || '/products.parquet') products USING (product_id)
WHERE quantity > 0 AND product_category IS NOT NULL
