-- Reads {{occurrence_rests}}. Yields the rows whose event is {{promising}} for their node.
SELECT node, start, slot, point, event, utility, previous, meets
FROM ({{occurrence_rests}}) rests
-- Negated, or DuckDB turns the keys' range into a filter inside the join with the rest, which makes that join slow.
JOIN {{promising}} promising ON -rests.child = -promising.child;
