-- Reads the pruned events. Yields the 1-episodes, as extensions of the empty episode (see extensions.sql).
SELECT
    0 AS parent,
    true AS is_serial,
    event,
    point AS start,
    slot, last_slot, horizon, point, following, peak,
    utility AS so_far,
    {{required}} & ~meets AS still_missing,
    true AS may_be_first,
    if_viable(
        within_length(ewu(utility, horizon - running, overlap, utility, true, NULL), utility, peak, 1),
        1, last_slot - slot, still_missing, ahead
    ) AS ewu
FROM events
WHERE event = 0 OR NOT {{has_first_event}};
