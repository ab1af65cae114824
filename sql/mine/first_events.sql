-- Reads the pruned events. Yields the 1-episodes, as extensions of the empty episode (see extensions.sql).
SELECT
    0 AS parent, true AS is_serial, event, point AS start, slot, last_slot, horizon, point, peak, utility, missing,
    true AS may_be_first,
    following,
    filtered(
        {{ewu}}(utility, horizon - running, overlap, utility, true, NULL),
        utility, peak, 1, last_slot - slot, missing, ahead
    ) AS ewu
FROM (SELECT *, if_{{requires_events}}({{required}} & ~meets) AS missing FROM events)
WHERE if_{{has_first_event}}(event = 0, true);
