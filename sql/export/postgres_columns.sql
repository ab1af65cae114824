-- Runs in PostgreSQL. Yields the columns of the table or view of a given name, if there is one.
SELECT a.attname::text, pg_catalog.format_type(a.atttypid, a.atttypmod)
FROM pg_catalog.pg_attribute a
WHERE a.attrelid = to_regclass({{table}}) AND a.attnum > 0 AND NOT a.attisdropped
ORDER BY a.attnum
