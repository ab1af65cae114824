-- A SQLite database as a source.

-- name: tables
-- Runs in SQLite. Yields each table and view, as `_Table` in queries.py describes it.
SELECT NULL, 'main', name, 1, 1, 0
FROM sqlite_master
WHERE type IN ('table', 'view') AND substr(name, 1, 7) <> 'sqlite_'
ORDER BY name;

-- name: cell
-- Runs in SQLite, where each value has its own type. Yields one value in the form that a cell takes.
-- SQLite's own text of a float has 15 digits, which is the shortest form unless it loses some.
CASE
    WHEN typeof({{column}}) <> 'real' THEN CAST({{column}} AS TEXT)
    WHEN {{column}} = CAST({{column}} AS INTEGER) THEN CAST({{column}} AS INTEGER)
    WHEN {{is_name}} THEN {{column}}
    WHEN CAST(CAST({{column}} AS TEXT) AS REAL) = {{column}} THEN char(31) || {{column}}
    ELSE char(31) || shortest({{column}})
END
