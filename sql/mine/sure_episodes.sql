-- Reads {{children}}. Yields how many are high-utility for certain: those whose sums cannot have counted twice.
SELECT count(*) FROM {{children}}
WHERE utility >= {{threshold}} AND (ends = 1 OR ({% if best_fit %}false{% else %}child % 2 = 1{% endif %}));
