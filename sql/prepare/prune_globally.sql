-- Reads source_events, windows and promising_events. Yields those that are still promising.
--
-- An event's own EWU would not do here: it covers only episodes that start with it (the paper's Observation 2).
-- Instead: two minimal occurrences of an episode never have the same step at the same time, for from there on they
-- could be the same and one would lie inside the other. So each instance of an event serves one occurrence at
-- most. If the event is in the first step, that occurrence lies in the window that starts there; if not, in one that
-- starts earlier. For the same reason an episode has no more support than any of its events has instances.
SELECT
    event_id,
    any_value(meets) AS meets,
    count(*) AS instances,
    greatest(
        sum(({% if limits_length %}within_length(own_window, e.utility, best_peak, 1){% else %}own_window{% endif %})),
        sum(({% if limits_length %}within_length(best_earlier_window, e.utility, best_peak, 1){% else %}best_earlier_window{% endif %}))
    ) AS weight
FROM source_events e
JOIN promising_events USING (event_id)
JOIN windows USING (point_id)
GROUP BY event_id
HAVING weight >= {{threshold}} AND instances >= {{min_support}};
