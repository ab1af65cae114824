-- Reads the {{ends}} of a batch of nodes and their {{rest}}. Yields every way to add one event to one end.
--
-- An end is a time at which a node's last step fits, for one minimal start; the first is the minimal occurrence.
-- Its rest is the slots after its own, up to last_slot. Their utility is horizon - running.
-- A simultaneous extension (I-Concatenation) takes an event of the end's own time point. Every end makes them:
-- A -> {B, C} can be minimal where A -> B is not, which the paper's Algorithm 2 misses.
-- A serial extension (S-Concatenation) takes a later event, up to `until`: what comes after that can be reached
-- from the next occurrence too, which starts later, so it could never be minimal from here.
--
-- `child` is one number for the node, the event and the kind of extension, because DuckDB groups and joins fastest
-- on one.
SELECT
    *,
    ({% if has_filters %}filtered({{ewu}}, utility, peak, {{length}}, last_slot - slot, missing, ahead){% else %}{{ewu}}{% endif %}) AS ewu
FROM (
    SELECT
        ends.node::BIGINT * {{keys_per_node}} + (2 * rest.event + (rest.point > ends.point)::INTEGER) AS child,
        ends.start, rest.slot, ends.last_slot, ends.horizon, rest.point, rest.running, rest.peak, rest.ahead,
        ({% if best_fit %}if(rest.point > ends.point, ends.best_utility, ends.utility){% else %}ends.utility{% endif %}) + rest.utility
            AS utility,
        ({% if requires_events %}(ends.missing | if(rest.point > ends.point, {{required_last}}, 0)) & ~rest.meets{% else %}NULL{% endif %})
            AS missing,
        -- false where an earlier instance of this event is sure to give the child's first end
        ({% if best_fit %}true{% else %}rest.previous <= ends.point{% endif %}) AS may_be_first,
        rest.closes_point, rest.overlap, rest.utility AS event_utility, ends.ewu AS parent_ewu
    FROM {{later_slots}} ends
    JOIN {{rest}} rest ON rest.slot = ends.later_slot
    WHERE rest.point <= ends.until AND ({% if serial_only %}rest.point > ends.point{% else %}true{% endif %})
);
