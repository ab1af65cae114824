-- Lists the episodes below a node with one occurrence by what they omit.

-- name: only_ends
-- Reads {{ends}}. Yields the promising ones that are their node's only end.
(
    SELECT
        node, min(slot) AS slot, min(last_slot) AS stop, min(point) AS point,
        min(ewu) - {{threshold}} AS slack
    FROM {{ends}}
    GROUP BY node
    HAVING count(*) = 1 AND slack >= 0
)

-- name: ends
-- Reads those {{ends_by_slot}} and their {{rest}}. Yields the ends below which every choice of events
-- from the rest is an episode of its own, worth just those events; and the slack, which is what a choice may omit.
--
-- That holds for a node's only end, unless a step could fit earlier than where it was chosen. For that, a whole time
-- point would have to be omitted, and to hold an event that comes again. A rest with a loss in it is left to the walk.
SELECT node, min(slot) AS slot, min(stop) AS stop, min(point) AS point, min(slack) AS slack
FROM (
    SELECT
        node, ends.slot, ends.stop, ends.point, slack,
        CASE WHEN rest.point > ends.point AND sum(rest.utility) <= slack THEN rest.point END AS omissible,
        min(rest.utility) AS least_utility,
        list(rest.previous) FILTER (rest.previous > ends.point) AS repeated
    FROM {{ends_by_slot}} ends
    JOIN {{rest}} rest ON rest.slot = ends.later_slot
    GROUP BY node, ends.slot, ends.stop, ends.point, slack, rest.point
)
GROUP BY node
HAVING min(least_utility) >= 0 AND NOT list_has_any(list(omissible), flatten(list(repeated)));

-- name: rests
-- Reads lone {{ends_by_slot}} and their {{rest}}. Yields each event of each rest, numbered from 1.
SELECT node, rest.slot - ends.slot AS position, rest.point, rest.event, rest.utility, slack
FROM {{ends_by_slot}} ends
JOIN {{rest}} rest ON rest.slot = ends.later_slot;

-- name: omit_nothing
-- Reads {{lone_ends}}. Yields, for each, the choice of its whole rest.
(SELECT node, []::INTEGER[] AS omitted, 0 AS last_omitted, slack FROM {{lone_ends}})

-- name: omit_one_more
-- Reads {{choices}} and the {{lone_rests}}. Yields each way to omit one more, later event that the slack allows.
SELECT node, omitted || [position] AS omitted, position AS last_omitted, choice.slack - utility AS slack
FROM {{choices}} choice
JOIN (SELECT node, position, utility FROM {{lone_rests}} WHERE utility <= slack) USING (node)
WHERE position > last_omitted AND utility <= choice.slack
LIMIT {{limit}};

-- name: episodes
-- Reads all {{choices}} from the {{lone_rests}} of the {{lone_ends}} of {{nodes}}. Yields them as rows of found.
SELECT
    path || list_select(events, chosen),
    {{length}} + len(chosen),
    {{threshold}} + slack,
    1,
    1,
    prefixes || [
        {'length': {{length}} + place - 1, 'support': CASE WHEN place = 1 THEN support ELSE 1 END}
        FOR place IN range(1, len(chosen) + 1) IF times[place + 1] > times[place]
    ]
FROM (
    SELECT *, [point] || list_select(points, chosen) AS times
    FROM (
        SELECT *, [position FOR position IN positions IF NOT list_contains(omitted, position)] AS chosen
        FROM ({{choices}})
        JOIN (
            SELECT
                node, range(1, count(*) + 1)::INTEGER[] AS positions,
                list(event ORDER BY position) AS events, list(point ORDER BY position) AS points
            FROM {{lone_rests}}
            GROUP BY node
        ) USING (node)
        JOIN (SELECT node, point, path, prefixes, support FROM {{nodes}} JOIN {{lone_ends}} USING (node)) USING (node)
    )
)
WHERE len(chosen) > 0;

-- name: other_nodes
-- Reads {{nodes}}, their {{ends}} and the {{lone_ends}}. Yields the nodes whose subtrees are still to be searched.
SELECT * FROM {{nodes}} WHERE node IN (SELECT node FROM {{ends}} EXCEPT SELECT node FROM {{lone_ends}});
