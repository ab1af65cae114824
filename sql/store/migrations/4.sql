-- Format 4: more about the test of an order; how far attempts got; rules for steps; and an order for events that share
-- a time. Earlier datasets and runs have none of it.

-- name: upgrade
-- Reads a store of format 3. Yields the private tables of format 4.
ALTER TABLE {{umepi}}._episodes ADD COLUMN rearranged_support BIGINT;
-- The evidence that `ordered` needed, so that `match` can ask for the same.
ALTER TABLE {{umepi}}._episodes ADD COLUMN evidence_needed DOUBLE;
-- For each step, the attempts that reached it and whose deadline lies within the data. The list is kept as text,
-- because DuckDB 1.0 cannot read a column of lists that are all NULL.
ALTER TABLE {{umepi}}._episodes ADD COLUMN attempts VARCHAR;

-- The rules for steps have columns, because the stored macro cannot read JSON. Like `contains`, the list starts with
-- an item to be skipped.
ALTER TABLE {{umepi}}._runs ADD COLUMN min_gap BIGINT;
ALTER TABLE {{umepi}}._runs ADD COLUMN max_gap BIGINT;
ALTER TABLE {{umepi}}._runs ADD COLUMN adjacent BOOLEAN;
ALTER TABLE {{umepi}}._runs ADD COLUMN "without" VARCHAR[] DEFAULT [''];

-- What orders the rows of one sequence and time: 'rows', 'numbers', 'times' or 'texts'. With NULL, they are one point.
ALTER TABLE {{umepi}}._datasets ADD COLUMN ordering VARCHAR;
-- The points of one sequence and time sort by this text (see sources/ordering.sql).
ALTER TABLE {{umepi}}._points ADD COLUMN order_key VARCHAR;
-- A case also holds the points at the time `until` that come before this position.
ALTER TABLE {{umepi}}._cases ADD COLUMN until_position INTEGER;

-- name: _runs
-- Reads {{earlier}}, the _runs of format 3. Yields it as the upgrade would leave it.
SELECT *, NULL::BIGINT AS min_gap, NULL::BIGINT AS max_gap, NULL::BOOLEAN AS adjacent, [''] AS "without" FROM {{earlier}};

-- name: _datasets
-- Reads {{earlier}}, the _datasets of format 3. Yields it as the upgrade would leave it.
SELECT *, NULL::VARCHAR AS ordering FROM {{earlier}};

-- name: _points
-- Reads {{earlier}}, the _points of format 3. Yields it as the upgrade would leave it.
SELECT *, NULL::VARCHAR AS order_key FROM {{earlier}};

-- name: _cases
-- Reads {{earlier}}, the _cases of format 3. Yields it as the upgrade would leave it.
SELECT *, NULL::INTEGER AS until_position FROM {{earlier}};

-- name: _episodes
-- Reads {{earlier}}, the _episodes of format 3. Yields it as the upgrade would leave it.
SELECT *, NULL::BIGINT AS rearranged_support, NULL::DOUBLE AS evidence_needed, NULL::VARCHAR AS attempts FROM {{earlier}};
