-- Writes a table to a scratch Parquet file, to carry it to another DuckDB.
COPY {{table}} TO {{path}} (FORMAT parquet);
