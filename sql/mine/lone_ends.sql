-- Reads only_ends.sql and their {{rest}}. Yields the ends below which every choice of events
-- from the rest is an episode of its own, worth just those events; and the slack, which is what a choice may omit.
--
-- That holds for a node's only end, unless a step could fit earlier than where it was chosen. For that, a whole time
-- point would have to be omitted, and to hold an event that comes again.
SELECT node, min(slot) AS slot, min(last_slot) AS last_slot, min(point) AS point, min(slack) AS slack
FROM (
    SELECT
        node, ends.slot, ends.last_slot, ends.point, slack,
        CASE WHEN rest.point > ends.point AND sum(rest.utility) <= slack THEN rest.point END AS omissible,
        list(rest.previous) FILTER (rest.previous > ends.point) AS repeated
    FROM {{later_slots}} ends
    JOIN {{rest}} rest ON rest.slot = ends.later_slot
    GROUP BY node, ends.slot, ends.last_slot, ends.point, slack, rest.point
)
GROUP BY node
HAVING NOT list_has_any(list(omissible), flatten(list(repeated)));
