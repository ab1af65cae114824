-- A PostgreSQL database as a source.

-- name: session
-- Runs in PostgreSQL. Makes the transaction read-only, and the text of its values independent of the server's settings.
SET TRANSACTION READ ONLY;
SET LOCAL client_encoding = 'UTF8';
SET LOCAL DateStyle = 'ISO';
SET LOCAL TimeZone = 'UTC';
SET LOCAL extra_float_digits = 1;

-- name: tables
-- Runs in PostgreSQL. Yields the schema and name of each table and view, those on the search path first.
SELECT n.nspname::text, c.relname::text
FROM pg_catalog.pg_class c
JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
WHERE c.relkind IN ('r', 'v', 'm', 'p', 'f') AND n.nspname <> 'information_schema' AND n.nspname !~ '^pg_'
ORDER BY NOT pg_catalog.pg_table_is_visible(c.oid), 1, 2

-- name: cell
-- Runs in PostgreSQL. Yields one value in the form that `cells` takes.
CASE
    WHEN pg_typeof({{column}}) = 'timestamptz'::regtype THEN replace({{column}}::text, '+00', 'Z')
    WHEN pg_typeof({{column}}) NOT IN ('numeric'::regtype, 'float4'::regtype, 'float8'::regtype) THEN {{column}}::text
    WHEN {{is_name}} THEN nullif({{column}}::text, 'NaN')
    ELSE chr(31) || {{column}}::text
END
