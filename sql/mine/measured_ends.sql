-- Reads {{ends}} and the {{kept}} rows of their rests. Yields the ends that have any left, with their EWU over those.
WITH left_over AS (
    SELECT
        node, ends.point,
        count(*)::INTEGER AS rows_left,
        sum(kept.utility)::{{amount}} AS remaining,
        CASE WHEN {{limits_length}} THEN max(kept.utility) END AS peak_left,
        CASE WHEN {{requires_events}} THEN bit_or(meets) END AS ahead
    FROM {{kept}} kept
    JOIN {{ends}} ends USING (node, start)
    WHERE kept.slot > ends.slot
    GROUP BY node, ends.point
)
SELECT
    node, start, slot, last_slot, point, utility, missing, is_first, until, best_utility,
    rows_left AS events_left,
    peak_left AS peak,
    if_viable(
        within_length(utility + remaining, utility, peak_left, {{length}}), {{length}}, rows_left, missing, ahead
    ) AS ewu
FROM {{ends}}
JOIN left_over USING (node, point);
