-- Reads {{choices}} and the {{lone_rests}}. Yields each way to omit one more, later event that the slack allows.
SELECT node, omitted || [position] AS omitted, position AS last_omitted, choice.slack - utility AS slack
FROM {{choices}} choice
JOIN (SELECT node, position, utility FROM {{lone_rests}} WHERE utility <= slack) USING (node)
WHERE position > last_omitted AND utility <= choice.slack
LIMIT {{limit}};
