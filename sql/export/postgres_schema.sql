-- Runs in PostgreSQL. Yields the schema to write to, by default the current one, and whether it exists.
SELECT name, EXISTS (SELECT FROM pg_catalog.pg_namespace WHERE nspname = name)
FROM (SELECT coalesce({{schema}}::text, current_schema()::text) AS name) AS chosen
