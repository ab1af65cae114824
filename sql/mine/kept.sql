-- Reads {{occurrence_rests}}. Yields the rows whose event is {{promising}} for their node.
SELECT node, start, slot, point, event, utility, previous, meets
FROM ({{occurrence_rests}})
JOIN {{promising}} USING (pair);
