-- Reads the pruned events. Yields the 1-episodes, as extensions of the empty episode (see extensions.sql).
SELECT
    *,
    ({% if has_filters %}filtered({{ewu}}, utility, peak, 1, last_slot - slot, missing, ahead){% else %}{{ewu}}{% endif %}) AS ewu
FROM (
    SELECT
        *, 2 * event::BIGINT + 1 AS child, point AS start, ({% if requires_events %}{{required}} & ~meets{% else %}NULL{% endif %}) AS missing,
        true AS may_be_first, utility AS event_utility, NULL AS parent_ewu
    FROM events
    WHERE ({% if has_first_event %}event = 0{% else %}true{% endif %})
);
