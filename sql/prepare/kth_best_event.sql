-- Reads source_events and promising_events. Yields the utility of the 1-episode at rank {{k}}, if there is one.
SELECT sum(utility) FROM source_events SEMI JOIN promising_events USING (event_id)
GROUP BY event_id
HAVING count(*) >= {{min_support}}
ORDER BY 1 DESC
LIMIT 1 OFFSET {{k}} - 1;
