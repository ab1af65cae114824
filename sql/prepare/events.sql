-- Reads source_events, windows and event_order. Yields the pruned event table, which is all that the search needs.
-- Its rows are numbered as slots, in time and then event order. It serves as the first rest (see mine/extensions),
-- and each row is also the one end of a minimal occurrence of a 1-episode.
WITH spans AS (
    SELECT
        point_id, point, peak, ahead,
        (sum(events) OVER up_to_here)::INTEGER AS last_at_point,
        (sum(events) OVER up_to_window_end)::INTEGER AS last_slot,
        (sum(utility) OVER up_to_window_end)::{{amount}} AS horizon,
        (sum(utility) OVER up_to_here - utility)::{{amount}} AS before_point
    FROM windows
    WINDOW
        up_to_here AS (ORDER BY point ROWS UNBOUNDED PRECEDING),
        up_to_window_end AS (ORDER BY point ROWS BETWEEN UNBOUNDED PRECEDING AND points_after FOLLOWING)
)
SELECT
    (row_number() OVER in_order)::INTEGER AS slot,
    point, event, utility::{{amount}} AS utility, last_slot, horizon, peak, ahead,
    ({% if requires_events %}meets{% else %}NULL{% endif %}) AS meets,
    (sum(utility) OVER in_order)::{{amount}} AS running,
    ({% if is_tuned %}NULL{% else %}running - before_point{% endif %}) AS overlap,
    slot = last_at_point AS closes_point,
    lag(point, 1, 0) OVER same_event AS previous,
    lead(point, 1, {{never}}) OVER same_event AS following
FROM source_events
JOIN event_order USING (event_id)
JOIN spans USING (point_id)
WINDOW
    in_order AS (ORDER BY point, event ROWS UNBOUNDED PRECEDING),
    same_event AS (PARTITION BY event ORDER BY point);
