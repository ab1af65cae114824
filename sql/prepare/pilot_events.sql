-- Reads source_events and promising_events. Yields the required events and the {{count}} that are worth most.
SELECT event_id, any_value(meets) AS meets
FROM source_events
JOIN promising_events USING (event_id)
GROUP BY event_id
HAVING count(*) >= {{min_support}}
ORDER BY any_value(meets) <> 0 DESC, sum(utility) DESC, event_id
LIMIT {{count}};
