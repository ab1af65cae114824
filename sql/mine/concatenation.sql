-- Every way to add one event to one end of a node.
-- Each kind of concatenation is a range of the end's rest: the slots after `slot`, up to `stop`.

-- name: simultaneous
-- I-Concatenation. Reads {{ends}}. Yields the range of each that lies at its own time point.
-- Later ends have one too: A -> {B, C} can be minimal where A -> B is not, which the paper's Algorithm 2 misses.
SELECT * REPLACE (point_end AS stop), child_key(node, false, 0) AS first_child FROM {{ends}};

-- name: serial
-- S-Concatenation. Reads {{ends}}. Yields the range of each that lies at later time points.
-- What comes after the end's `stop` can be reached from the next occurrence too. That starts later, so from here it
-- could never be minimal.
SELECT * REPLACE (point_end AS slot), child_key(node, true, 0) AS first_child FROM {{ends}};

-- name: extensions
-- Reads those {{ranges_by_slot}} and their {{rest}}. Yields each end with each event that may follow it.
-- The columns that some options need are passed on as they are.
SELECT
    ends.first_child + rest.event AS child,
    ends.start, ends.last_slot, ends.horizon, ends.later_slot AS slot, rest.point, rest.point_end,
    ends.utility + rest.utility AS utility,
    ends.horizon - rest.running AS remaining,
    rest.utility AS event_utility, ends.ewu AS parent_ewu, ends.is_first AS from_first_end,
    -- It is not the child's first end if the same range holds the event earlier.
    rest.previous <= ends.point AS may_be_first
    {{more_of_ends}} {{more_of_rest}}
FROM {{ranges_by_slot}} ends
JOIN (SELECT slot, point, point_end, event, utility, running, previous {{more_of_rest}} FROM {{rest}}) rest
    ON rest.slot = ends.later_slot;
