-- The window of a time point t is [t, t + MTD].

-- name: widest
-- Reads points. Yields the most time points that one occurrence can span.
SELECT coalesce(max(points_after), 0) + 1 FROM points;

-- name: of_one_point
-- Limits each window to its own point. Where points share a time, an MTD of 0 is not enough for that.
UPDATE points SET points_after = 0, points_before = 0;

-- name: weigh
-- Reads source_events, {{points}} and some {{event_types}}. Yields, for each time point, what its window holds, and the
-- best of the earlier windows that reach it. Losses count as 0.
WITH totals AS (
    SELECT
        point_id,
        count(*)::INTEGER AS events,
        total(gain(utility))::{{amount}} AS utility
        {% if limits_length %}, greatest(max(utility), 0)::{{amount}} AS peak{% endif %}
        {% if requires_events %}, bit_or(meets) AS meets{% endif %}
    FROM source_events
    JOIN {{event_types}} USING (event_id)
    GROUP BY point_id
),
windows AS (
    SELECT
        points.*, events, utility,
        (sum(utility) OVER window_from_here)::{{amount}} AS window_utility,
        {% if limits_length %}max(peak) OVER window_from_here AS peak,{% endif %}
        {% if requires_events %}
            bit_or(meets) OVER window_from_here AS ahead,
            coalesce(bit_or(meets) OVER (ORDER BY point ROWS BETWEEN 1 FOLLOWING AND points_after FOLLOWING), 0)
                AS later,
            if(ahead = {{required}}, window_utility, NULL)
        {% else %}
            window_utility
        {% endif %} AS own_window
    FROM {{points}} points
    LEFT JOIN totals USING (point_id)
    WINDOW window_from_here AS (ORDER BY point ROWS BETWEEN CURRENT ROW AND points_after FOLLOWING)
)
SELECT
    * EXCLUDE (points_before),
    max(own_window) OVER earlier_windows AS best_earlier_window
    {% if limits_length %}, greatest(peak, max(peak) OVER earlier_windows) AS best_peak{% endif %}
FROM windows
WINDOW earlier_windows AS (ORDER BY point ROWS BETWEEN points_before PRECEDING AND 1 PRECEDING);
