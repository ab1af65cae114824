-- Reads lone ends and their {{rest}}. Yields each event of each rest, numbered from 1.
SELECT node, rest.slot - ends.slot AS position, rest.point, rest.event, rest.utility, slack
FROM {{later_slots}} ends
JOIN {{rest}} rest ON rest.slot = ends.later_slot;
