-- The join on which the search spends most of its time: each of some ranges with the slots of a rest that lie in it.

-- name: each
-- Reads {{ranges}}. Yields each of them once for every slot after its own, up to its stop.
-- Adding to `slot` lets DuckDB see the range of the sum, and so look slots up in a perfect hash table.
SELECT *, slot + unnest(range(1, stop - slot + 1))::INTEGER AS later_slot FROM {{ranges}};

-- name: each_of_many
-- Reads {{ranges}} and offsets. Yields the same. Slower to plan, and twice as fast on short ranges.
SELECT ranges.*, slot + step AS later_slot FROM {{ranges}} ranges JOIN offsets ON size = stop - slot
UNION ALL
SELECT *, slot + unnest(range(1, stop - slot + 1))::INTEGER FROM {{ranges}} WHERE stop - slot > {{short_range}};

-- name: offsets
-- Yields 1 to n for each size n of a short range.
SELECT size::INTEGER AS size, unnest(range(1, size + 1))::INTEGER AS step FROM range({{short_range}} + 1) sizes (size);

-- name: rest_of_events
-- Reads a {{rest}}. Yields the rows of some {{events}}, so that a join with it has less to hash.
SELECT * FROM {{rest}} SEMI JOIN {{events}} USING (event);

-- name: of_nodes
-- Reads a {{table}}. Yields the rows of some {{nodes}}.
SELECT * FROM {{table}} SEMI JOIN {{nodes}} USING (node);
