-- Reads the {{ends}} of a batch of nodes and their {{rest}}. Yields every way to add one event to one end.
--
-- An end is a time at which a node's last step fits, for one minimal start; the first is the minimal occurrence.
-- Its rest is the slots after its own, up to last_slot. Their utility is horizon - running.
-- A simultaneous extension (I-Concatenation) takes an event of the end's own time point. Every end makes them:
-- A -> {B, C} can be minimal where A -> B is not, which the paper's Algorithm 2 misses.
-- A serial extension (S-Concatenation) takes a later event, up to `until`: what comes after that can be reached
-- from the next occurrence too, which starts later, so it could never be minimal from here.
SELECT
    node AS parent,
    rest.point > ends.point AS is_serial,
    event,
    start,
    rest.slot, ends.last_slot, ends.horizon, rest.point, rest.peak,
    if({{best_fit}} AND is_serial, ends.best_utility, ends.utility) + rest.utility AS so_far,
    (missing | if(is_serial, {{required_last}}, 0)) & ~meets AS still_missing,
    -- false only where an earlier instance of this event is sure to give the child's first end
    {{best_fit}} OR NOT is_serial OR previous <= ends.point AS may_be_first,
    if_viable(
        within_length(
            ewu(so_far, ends.horizon - running, overlap, rest.utility, is_serial, ends.ewu), so_far, rest.peak, {{length}}
        ),
        {{length}}, ends.last_slot - rest.slot, still_missing, ahead
    ) AS ewu
FROM (SELECT *, unnest(range(slot + 1, last_slot + 1))::INTEGER AS later_slot FROM {{ends}}) ends
JOIN {{rest}} rest ON rest.slot = later_slot
WHERE CASE WHEN rest.point <= until THEN is_serial OR {{allows_simultaneous}} END;
