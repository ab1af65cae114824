-- Format 4: more about the test of an order, and how far attempts got. Earlier runs have NULL in all of it.

-- name: upgrade
-- Reads a store of format 3. Yields the private tables of format 4.
ALTER TABLE {{umepi}}._episodes ADD COLUMN rearranged_support BIGINT;
-- The evidence that `ordered` needed, so that `match` can ask for the same.
ALTER TABLE {{umepi}}._episodes ADD COLUMN evidence_needed DOUBLE;
-- For each step, the attempts that reached it and whose deadline lies within the data. The list is kept as text,
-- because DuckDB 1.0 cannot read a column of lists that are all NULL.
ALTER TABLE {{umepi}}._episodes ADD COLUMN attempts VARCHAR;

-- name: _episodes
-- Reads {{earlier}}, the _episodes of format 3. Yields it as the upgrade would leave it.
SELECT *, NULL::BIGINT AS rearranged_support, NULL::DOUBLE AS evidence_needed, NULL::VARCHAR AS attempts FROM {{earlier}};
