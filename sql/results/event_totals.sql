-- Reads a {{result}} of contributions. Yields what each event of each step adds over all occurrences.
SELECT step, event, sum(utility) FROM {{result}} GROUP BY step, event ORDER BY step, event;
