-- Reads source_events, points and promising_events. Yields, for each time point, what the window
-- [t, t + MTD] that starts there holds, and the most that an occurrence through this point can be worth.
WITH totals AS (
    SELECT
        point_id,
        count(*)::INTEGER AS events,
        sum(utility)::{{amount}} AS utility,
        if_{{limits_length}}(max(utility)::{{amount}}) AS peak,
        if_{{requires_events}}(bit_or(meets)) AS meets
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
        if_{{limits_length}}(max(peak) OVER window_from_here) AS peak,
        if_{{requires_events}}(bit_or(meets) OVER window_from_here) AS ahead
    FROM points
    LEFT JOIN totals USING (point_id)
    WINDOW window_from_here AS (ORDER BY point ROWS BETWEEN CURRENT ROW AND points_after FOLLOWING)
)
SELECT
    * EXCLUDE (points_before),
    max(CASE WHEN if_{{requires_events}}(ahead = {{required}}, true) THEN window_utility END) OVER windows_over_here
        AS best_window,
    if_{{limits_length}}(max(peak) OVER windows_over_here) AS best_peak
FROM windows
WINDOW windows_over_here AS (ORDER BY point ROWS BETWEEN points_before PRECEDING AND CURRENT ROW);
