-- Reads source_events, points and promising_events. Yields, for each time point, what the window
-- [t, t + MTD] that starts there holds, and the best of the earlier windows that reach it.
WITH totals AS (
    SELECT
        point_id,
        count(*)::INTEGER AS events,
        sum(utility)::{{amount}} AS utility,
        ({% if limits_length %}max(utility)::{{amount}}{% else %}NULL{% endif %}) AS peak,
        ({% if requires_events %}bit_or(meets){% else %}NULL{% endif %}) AS meets
    FROM source_events
    JOIN promising_events USING (event_id)
    GROUP BY point_id
),
windows AS (
    SELECT
        points.*,
        events,
        utility,
        (sum(utility) OVER window_from_here)::{{amount}} AS window_utility,
        ({% if limits_length %}max(peak) OVER window_from_here{% else %}NULL{% endif %}) AS peak,
        ({% if requires_events %}bit_or(meets) OVER window_from_here{% else %}NULL{% endif %}) AS ahead
    FROM points
    LEFT JOIN totals USING (point_id)
    WINDOW window_from_here AS (ORDER BY point ROWS BETWEEN CURRENT ROW AND points_after FOLLOWING)
)
SELECT
    * EXCLUDE (points_before),
    max(own_window) OVER earlier_windows AS best_earlier_window,
    ({% if limits_length %}greatest(peak, max(peak) OVER earlier_windows){% else %}NULL{% endif %}) AS best_peak
FROM (
    SELECT *, ({% if requires_events %}if(ahead = {{required}}, window_utility, NULL){% else %}window_utility{% endif %}) AS own_window
    FROM windows
)
WINDOW earlier_windows AS (ORDER BY point ROWS BETWEEN points_before PRECEDING AND 1 PRECEDING);
