-- Reads {{ends}}. Yields each of them once for every slot of its rest.
-- Adding to `slot` lets DuckDB see the range of the sum, and so look slots up in a perfect hash table.
(SELECT *, slot + unnest(range(1, last_slot - slot + 1))::INTEGER AS later_slot FROM {{ends}})
