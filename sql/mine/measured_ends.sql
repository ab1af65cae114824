-- Reads {{ends}} and the {{kept}} rows of their rests. Yields the ends that have any left, with their EWU over those.
WITH left_over AS (
    SELECT
        node, ends.point,
        count(*)::INTEGER AS rows_left,
        sum(kept.utility)::{{amount}} AS remaining,
        ({% if limits_length %}max(kept.utility){% else %}NULL{% endif %}) AS peak_left,
        ({% if requires_events %}bit_or(meets){% else %}NULL{% endif %}) AS ahead
    FROM {{kept}} kept
    JOIN {{ends}} ends USING (node, start)
    WHERE kept.slot > ends.slot
    GROUP BY node, ends.point
)
SELECT
    node, start, slot, last_slot, point, utility, missing, is_first, until, best_utility,
    rows_left AS events_left,
    peak_left AS peak,
    ({% if has_filters %}filtered(utility + remaining, utility, peak_left, {{length}}, rows_left, missing, ahead){% else %}utility + remaining{% endif %}) AS ewu
FROM {{ends}}
JOIN left_over USING (node, point);
