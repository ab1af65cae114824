-- The umepi schema as a whole.

-- name: version
-- Reads _format. Yields the store's format version.
SELECT version FROM {{umepi}}._format;

-- name: set_version
-- Stamps the store with the format that its tables have reached.
UPDATE {{umepi}}._format SET version = {{version}};

-- name: tables
-- Reads DuckDB's catalog. Yields the names of the tables in a catalog's umepi schema.
SELECT table_name FROM duckdb_tables() WHERE database_name = $catalog AND lower(schema_name) = 'umepi';

-- name: next_id
-- Counts one of _format's ids up. Yields the new id.
UPDATE {{umepi}}._format SET {{counter}} = {{counter}} + 1 RETURNING {{counter}};

-- name: macro
-- Yields a {{query}} as a table macro.
CREATE OR REPLACE {% if temporary %}TEMPORARY {% endif %}MACRO {{place}}.{{signature}} AS TABLE {{query}};

-- name: view
-- Yields a {{query}} as a view.
CREATE OR REPLACE {% if temporary %}TEMPORARY {% endif %}VIEW {{view}} AS {{query}};
