-- Drops the event types that no high-utility episode can hold.

-- name: promising
-- Reads source_events, {{windows}} and {{event_types}}. Yields those that are still promising.
--
-- An event's own EWU would not do here: it covers only episodes that start with it (the paper's Observation 2).
-- Instead: two minimal occurrences of an episode never have the same step at the same time, for from there on they
-- could be the same and one would lie inside the other. So each instance of an event serves one occurrence at
-- most. If the event is in the first step, that occurrence lies in the window that starts there; if not, in one that
-- starts earlier. For the same reason an episode has no more support than any of its events has instances, and no
-- more sequences than it has.
SELECT
    event_id,
    any_value(meets) AS meets,
    count(*) AS instances,
    {% if limits_length %}
        greatest(
            sum(CASE WHEN own_window IS NOT NULL THEN least(own_window, within_length) END),
            sum(CASE WHEN best_earlier_window IS NOT NULL THEN least(best_earlier_window, within_length) END)
        )
    {% else %}
        greatest(sum(own_window), sum(best_earlier_window))
    {% endif %} AS weight
FROM (
    SELECT
        event_id, meets, own_window, best_earlier_window, sequence
        {% if limits_length %}
            , gain(e.utility) + best_peak::{{wide_amount}} * {{max_length - 1}} AS within_length
        {% endif %}
    FROM source_events e
    JOIN {{event_types}} USING (event_id)
    JOIN {{windows}} USING (point_id)
)
GROUP BY event_id
HAVING weight >= {{threshold}} AND instances >= {{least_support}}
    {% if min_sequences > 1 %}AND count(DISTINCT sequence) >= {{min_sequences}}{% endif %};

-- name: rows
-- Reads {{windows}} and the {{promising}} events. Yields the rows of data before and after a round.
SELECT (SELECT coalesce(sum(events), 0) FROM {{windows}}), (SELECT coalesce(sum(instances), 0) FROM {{promising}});
