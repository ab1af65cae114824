-- Reads one source's relation. Yields its rows in the shape of `cells`.
SELECT {{source_id}}, {{row}}, {{problem}}, {{sequence}}, {{time}}, {{event}}, {{quantity}}, {{amount}}
FROM {{relation}};
