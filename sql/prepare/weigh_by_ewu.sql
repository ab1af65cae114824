-- Reads source_events, windows and promising_events. Yields them all, weighed by their EWU as 1-episodes
-- (EWU_opt, as in the paper's table: EWU_opt' would itself depend on the order).
SELECT event_id, any_value(meets) AS meets, count(*) AS instances, sum(window_utility) AS weight
FROM source_events
JOIN promising_events USING (event_id)
JOIN windows USING (point_id)
GROUP BY event_id;
