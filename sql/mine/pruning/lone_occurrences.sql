-- Lists the episodes below a node with one occurrence by what they omit. Occurrences whose rests are alike, as those of
-- a standing order are, count as one with their utilities added: whatever grows from one of them grows from all.

-- name: only_ends
-- Reads {{ends}}. Yields those of the promising nodes whose rests are as long as each other, and are not cut short by a
-- next occurrence or reached by a later end. The slack is what an episode may omit.
SELECT ends.node, slot, stop, point, slack, occurrences, sequences
FROM {{ends}} ends
JOIN (
    SELECT
        node, sum(ewu) - {{threshold}} AS slack, count(*) AS occurrences,
        {% if has_sequences %}count(DISTINCT sequence){% else %}1{% endif %} AS sequences
    FROM {{ends}}
    WHERE slot < last_slot
    GROUP BY node
    HAVING slack >= 0 AND bool_and(is_first AND stop = last_slot)
        AND min(stop - slot) = max(stop - slot) AND min(point_end - slot) = max(point_end - slot)
) USING (node);

-- name: rests
-- Reads those {{ends_by_slot}} and their {{rest}}. Yields each event of a node's first rest, numbered from 1, and
-- whether its other rests agree on it and on where its time point ends. A loss is left to the walk.
SELECT
    node, later_slot - ends.slot AS position, slack, occurrences, sequences,
    min(ends.point) AS end_point, min(rest.point) AS point, min(previous) AS previous, min(event) AS event,
    sum(utility) AS utility,
    min(event) = max(event) AND min(point_end - later_slot) = max(point_end - later_slot)
        AND min(utility) >= 0 AS agrees
FROM {{ends_by_slot}} ends
JOIN {{rest}} rest ON rest.slot = ends.later_slot
GROUP BY node, position, slack, occurrences, sequences;

-- name: ends
-- Reads the {{lone_rests}}. Yields the nodes below which every choice of events from the rest is an episode of its own,
-- worth just those events.
--
-- That holds unless a step could fit earlier than where it was chosen. For that, a whole time point would have to be
-- omitted, and to hold an event that comes again.
SELECT node, end_point AS point, slack, occurrences, sequences
FROM (
    SELECT
        node, end_point, slack, occurrences, sequences, bool_and(agrees) AS agrees,
        CASE WHEN point > end_point AND sum(utility) <= slack THEN point END AS omissible,
        list(previous) FILTER (previous > end_point) AS repeated
    FROM {{lone_rests}}
    GROUP BY node, end_point, slack, occurrences, sequences, point
)
GROUP BY node, end_point, slack, occurrences, sequences
HAVING bool_and(agrees) AND NOT list_has_any(list(omissible), flatten(list(repeated)));

-- name: omit_nothing
-- Reads {{lone_ends}}. Yields, for each, the choice of its whole rest.
SELECT node, []::INTEGER[] AS omitted, 0 AS last_omitted, slack FROM {{lone_ends}};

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
    occurrences,
    sequences,
    prefixes || [
        {'length': {{length}} + place - 1, 'support': CASE WHEN place = 1 THEN support ELSE occurrences END}
        FOR place IN range(1, len(chosen) + 1) IF times[place + 1] > times[place]
    ]
FROM (
    SELECT *, [point] || list_select(points, chosen) AS times
    FROM (
        SELECT *, [position FOR position IN positions IF NOT list_contains(omitted, position)] AS chosen
        FROM {{choices}}
        JOIN (
            SELECT
                node, range(1, count(*) + 1)::INTEGER[] AS positions,
                list(event ORDER BY position) AS events, list(point ORDER BY position) AS points
            FROM {{lone_rests}}
            GROUP BY node
        ) USING (node)
        JOIN (SELECT node, path, prefixes, support FROM {{nodes}}) USING (node)
        JOIN (SELECT node, point, occurrences, sequences FROM {{lone_ends}}) USING (node)
    )
)
WHERE len(chosen) > 0;

-- name: other_nodes
-- Reads {{nodes}}, their {{ends}} and the {{lone_ends}}. Yields the nodes whose subtrees are still to be searched.
SELECT * FROM {{nodes}} WHERE node IN (SELECT node FROM {{ends}} EXCEPT SELECT node FROM {{lone_ends}});
