-- Reads datasets. Yields them all.
SELECT * FROM {{umepi}}.datasets ORDER BY dataset;
