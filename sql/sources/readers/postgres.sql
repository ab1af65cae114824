-- A PostgreSQL database as a source. The session's settings stay the user's, because they decide what the user's query
-- means. So nothing here may depend on them.

-- name: session
-- Runs in PostgreSQL. Makes the transaction read-only, and its text UTF-8.
SET TRANSACTION READ ONLY;
SET LOCAL client_encoding = 'UTF8';

-- name: zone
-- Runs in PostgreSQL. Yields the session's time zone.
SELECT current_setting('TimeZone')

-- name: tables
-- Runs in PostgreSQL. Yields each table and view, as `_Table` in queries.py describes it.
SELECT
    NULL::text AS catalog, n.nspname::text, c.relname::text, pg_table_is_visible(c.oid), true AS is_in_current_catalog,
    NOT has_schema_privilege(n.oid, 'USAGE') AS is_last_resort
FROM pg_catalog.pg_class c
JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
WHERE c.relkind IN ('r', 'v', 'm', 'p', 'f') AND n.nspname <> 'information_schema' AND n.nspname !~ '^pg_'
ORDER BY 4 DESC, 2, 3

-- name: table_columns
-- Runs in PostgreSQL. Yields the names of a table's columns, which takes no privilege on them.
-- The table's name comes in hexadecimal, because a setting decides what a backslash in a literal means.
SELECT attname::text
FROM pg_catalog.pg_attribute
WHERE attrelid = convert_from(decode({{table_in_hex}}, 'hex'), 'UTF8')::regclass AND attnum > 0 AND NOT attisdropped
ORDER BY attnum

-- name: null_row
-- Runs in PostgreSQL. Yields one row of nulls with the columns of a query, which is not run.
(SELECT nothing.* FROM (SELECT) AS one LEFT JOIN ({{query}} LIMIT 0) AS nothing ON true) AS null_row

-- name: query_columns
-- Runs in PostgreSQL. Yields the names of a query's columns, also of those whose type the driver cannot fetch.
SELECT json_object_keys(to_json(null_row.*)) FROM {% include "sources/readers/postgres:null_row" %}

-- name: types
-- Runs in PostgreSQL. Yields the name and the category of each type that {{types}} finds in a query.
SELECT t.typname::text, t.typcategory::text
FROM {% include "sources/readers/postgres:null_row" %}
CROSS JOIN unnest(ARRAY[{{types}}]) WITH ORDINALITY AS found (id, place)
JOIN pg_catalog.pg_type t ON t.oid = found.id
ORDER BY place

-- name: base_type
-- Runs in PostgreSQL. Yields a column's type. `coalesce` sees through domains, however deep.
pg_typeof(coalesce({{column}}, NULL))::oid

-- name: text
-- Runs in PostgreSQL. Yields a value as its type writes it.
{{column}}::text

-- name: number
-- Runs in PostgreSQL. Yields a numeric or an amount of money in the form that a cell takes.
chr(31) || {{column}}::numeric::text

-- name: numeric_name
-- Runs in PostgreSQL. Yields a numeric as a name.
nullif({{column}}::text, 'NaN')

-- name: bytes
-- Runs in PostgreSQL. Yields bytes in hexadecimal.
chr(92) || 'x' || encode({{column}}, 'hex')

-- name: wall_clock
-- Runs in PostgreSQL. Yields a date or a timestamp in ISO 8601, which JSON uses under every DateStyle.
replace(to_json({{column}}) #>> '{}', 'T', ' ')

-- name: instant
-- Runs in PostgreSQL. Yields a timestamptz in ISO 8601 and UTC.
replace(to_json({{column}} AT TIME ZONE 'UTC') #>> '{}', 'T', ' ')
    || CASE WHEN isfinite({{column}}) THEN 'Z' ELSE '' END
