-- Reads source_events, {{windows}} and event_order. Yields the pruned event table, which is all that the search needs.
-- Its rows are numbered as slots, in time and then event order. It serves as the first rest,
-- and each row is also the one end of a minimal occurrence of a 1-episode.
WITH spans AS (
    SELECT
        point_id, point, sequence,
        {% if limits_length %}peak,{% endif %}
        {% if requires_events %}later,{% endif %}
        (sum(events) OVER up_to_here)::INTEGER AS point_end,
        (sum(events) OVER up_to_window_end)::INTEGER AS last_slot,
        (sum(utility) OVER up_to_window_end)::{{amount}} AS horizon
        {% if not is_tuned %}, (sum(utility) OVER up_to_here - utility)::{{amount}} AS before_point{% endif %}
    FROM {{windows}}
    WINDOW
        up_to_here AS (ORDER BY point ROWS UNBOUNDED PRECEDING),
        up_to_window_end AS (ORDER BY point ROWS BETWEEN UNBOUNDED PRECEDING AND points_after FOLLOWING)
),
slots AS (
    SELECT
        *,
        (row_number() OVER ())::INTEGER AS slot,
        (sum(gain(utility)) OVER (ROWS UNBOUNDED PRECEDING))::{{amount}} AS running
    FROM (
        SELECT
            spans.* EXCLUDE (point_id), event, utility::{{amount}} AS utility
            {% if requires_events %}, meets{% endif %}
        FROM source_events
        JOIN event_order USING (event_id)
        JOIN spans USING (point_id)
        ORDER BY point::{{place_type}} * {{event_count}} + event
    )
)
SELECT
    *,
    {% if not is_tuned %}running - before_point AS overlap,{% endif %}
    if(lag(event) OVER () = event, lag(point) OVER (), 0) AS previous,
    least(last_slot, if(lead(event) OVER () = event, lead(point_end) OVER (), NULL)) AS stop
FROM (
    SELECT
        *
        {% if requires_events %}
            -- the required events that come after this row, in its window
            , union_of(later, coalesce(
                bit_or(meets) OVER (PARTITION BY point ORDER BY event ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING), 0
            )) AS ahead
        {% endif %}
    FROM slots
    ORDER BY event::{{place_type}} * {{time_points}} + point
);
