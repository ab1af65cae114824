-- Reads the {{ends}} of a batch of nodes and their {{rest}}. Yields every way to add one event to one end.
--
-- An end is a time at which a node's last step fits, for one minimal start; the first is the minimal occurrence.
-- Its rest is the slots after its own, up to last_slot. Their utility is horizon - running.
-- A simultaneous extension (I-Concatenation) takes an event of the end's own time point. Every end makes them:
-- A -> {B, C} can be minimal where A -> B is not, which the paper's Algorithm 2 misses.
-- A serial extension (S-Concatenation) takes a later event, up to `until`: what comes after that can be reached
-- from the next occurrence too, which starts later, so it could never be minimal from here.
WITH extended AS (
    SELECT
        ends.node AS parent,
        rest.point > ends.point AS is_serial,
        -- NULL, not a WHERE clause, which would become part of the join and cost it its perfect hash table
        CASE WHEN rest.point <= ends.until AND if_{{serial_only}}(rest.point > ends.point, true) THEN rest.event END
            AS event,
        ends.start, rest.slot, ends.last_slot, ends.horizon, rest.point, rest.peak,
        if_{{best_fit}}(if(rest.point > ends.point, ends.best_utility, ends.utility), ends.utility) + rest.utility
            AS utility,
        if_{{requires_events}}((ends.missing | if(rest.point > ends.point, {{required_last}}, 0)) & ~rest.meets)
            AS missing,
        -- false where an earlier instance of this event is sure to give the child's first end
        if_{{best_fit}}(true, rest.previous <= ends.point) AS may_be_first,
        ends.horizon - rest.running AS remaining,
        rest.overlap, rest.ahead, rest.utility AS event_utility, ends.ewu AS parent_ewu
    FROM (SELECT *, unnest(range(slot + 1, last_slot + 1))::INTEGER AS later_slot FROM {{ends}}) ends
    JOIN {{rest}} rest ON rest.slot = ends.later_slot
)
SELECT
    *,
    if_{{has_filters}}(
        filtered(
            {{ewu}}(utility, remaining, overlap, event_utility, is_serial, parent_ewu),
            utility, peak, {{length}}, last_slot - slot, missing, ahead
        ),
        {{ewu}}(utility, remaining, overlap, event_utility, is_serial, parent_ewu)
    ) AS ewu
FROM extended;
