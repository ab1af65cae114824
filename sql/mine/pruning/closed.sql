-- Finds the events that could be added to a node for free. They are looked for in `all_events`, before any pruning.
--
-- The rooms of an episode of n steps are numbered in time: step i is room 2i, and the gap after it room 2i + 1.

-- name: all_events
-- Reads source_events, points, event_order and allowed_events. Yields every row of data that is not excluded,
-- numbered by slot. `event` is NULL for one that was pruned.
SELECT
    (row_number() OVER (ORDER BY point))::INTEGER AS slot, point, event_id, event, allowed_events.meets,
    utility::{{amount}} AS utility
FROM source_events
JOIN allowed_events USING (event_id)
JOIN points USING (point_id)
LEFT JOIN event_order USING (event_id);

-- name: all_points
-- Reads all_events and points. Yields, for each time point, the slots before it and up to it.
SELECT point, (sum(size) OVER (ORDER BY point) - size)::INTEGER AS before, (before + size)::INTEGER AS through
FROM (SELECT point, count(slot) AS size FROM points LEFT JOIN all_events USING (point) GROUP BY point);

-- name: rooms
-- Reads the {{ends}} of {{nodes}}. Yields the slots of each room of each occurrence, at its earliest fits. Later ends
-- have only the last. With {{sample}}, it takes that many occurrences of a node; with {{suspects}}, only their rooms.
SELECT node, room, is_last, is_first, place, first.before AS slot, last.through AS stop, sample_size
FROM (
    SELECT *, room = 2 * len(times) AS is_last
    FROM (
        SELECT
            node, is_first, point AS place, earlier_steps || [point] AS times,
            unnest(range(if(is_first, 2, 2 * len(times)), 2 * len(times) + 1))::INTEGER AS room,
            {% if sample %}least(support, {{sample}}){% else %}support{% endif %} AS sample_size
        FROM {{ends}}
        JOIN (SELECT node, support FROM {{nodes}} {% if suspects %}SEMI JOIN {{suspects}} USING (node){% endif %})
            USING (node)
        {% if sample %}
            WHERE is_first AND (node, point) IN (
                SELECT (node, unnest(min_by(point, hash(point), {{sample}}))) FROM {{ends}} WHERE is_first GROUP BY node
            )
        {% endif %}
    )
    {% if suspects %}SEMI JOIN {{suspects}} USING (node, room){% endif %}
)
JOIN all_points first ON first.point = times[room // 2] + room % 2
JOIN all_points last ON last.point = times[(room + 1) // 2] - room % 2;

-- name: common
-- Reads those {{rooms_by_slot}} and the {{nodes}}. Yields the events that one room holds in every occurrence, and that
-- are not in its step already. With {{suspects}}, only those are looked at.
WITH in_steps AS (
    SELECT
        node, unnest(path) AS event,
        unnest([2 * len([p FOR p IN prefixes IF p.length < position]) FOR position IN range(1, len(path) + 1)]) AS room
    FROM {{nodes}}
)
SELECT * FROM (
    SELECT node, room, event_id, is_last, any_value(event) AS event, any_value(meets) AS meets, count(*) AS ends
    FROM (
        SELECT DISTINCT node, room, event_id, is_last, is_first, place, sample_size, event, meets
        FROM {{rooms_by_slot}} rooms
        JOIN all_events ON all_events.slot = later_slot
        {% if suspects %}SEMI JOIN {{suspects}} USING (node, room, event_id){% endif %}
    )
    GROUP BY node, room, event_id, is_last
    HAVING sum(is_first::INTEGER) = any_value(sample_size)
)
ANTI JOIN in_steps USING (node, room, event);

-- name: nodes
-- Reads {{nodes}}, their {{ends}} and their {{common}} events. Yields the nodes that are closed or may have closed
-- descendants, each with the events that all of those have, its `jump`.
--
-- A descendant has some of the node's occurrences, with the earlier steps where they were and the last step no
-- earlier. So an event in an earlier room stays free in the whole subtree. One in the last step stays so if all ends
-- have it. Then every closed descendant holds it; and there is none if it can no longer be added, because it comes
-- earlier in the event order or a filter forbids it.
WITH verdicts AS (
    SELECT
        node,
        coalesce(list(event) FILTER (is_last AND ends = all_ends), []) AS jump,
        coalesce(bit_or(meets) FILTER (is_last AND ends = all_ends), 0) AS met,
        bool_or(NOT is_last OR (ends = all_ends AND coalesce(event < newest, true))) AS is_cut,
        bool_and(ends = all_ends) AS is_closed
    FROM {{common}}
    JOIN (SELECT node, count(*) AS all_ends FROM {{ends}} GROUP BY node) USING (node)
    JOIN (SELECT node, path[-1] AS newest FROM {{nodes}}) USING (node)
    GROUP BY node
)
SELECT
    nodes.* REPLACE (
        path || coalesce(verdicts.jump, []) AS path
        {% if requires_events %}, without(missing, coalesce(met, 0)) AS missing{% endif %}
    ),
    coalesce(verdicts.jump, []) AS jump, coalesce(verdicts.is_closed, true) AS is_closed
FROM {{nodes}} nodes
LEFT JOIN verdicts USING (node)
WHERE is_cut IS NOT TRUE AND len(path) + coalesce(len(verdicts.jump), 0) <= {{max_length}}
    AND ({{serial_only}} AND len(verdicts.jump) > 0) IS NOT TRUE
    AND ({{no_repeat}} AND list_has_any(path, verdicts.jump)) IS NOT TRUE;

-- name: jumped_ends
-- Reads the {{ends}} of those {{nodes}}. Yields them with the utility of the jump. They keep their slots, so that the
-- events that lie between those of the jump can still be added. The EWU held the jump already, but for any events
-- that local pruning has found too poor for a result.
WITH gains AS (
    SELECT node, point, sum(utility)::{{amount}} AS gain
    FROM (SELECT node, point, unnest(jump) AS event FROM (SELECT node, point FROM {{ends}}) JOIN {{nodes}} USING (node))
    JOIN all_events USING (point, event)
    GROUP BY node, point
),
jumped AS (
    SELECT ends.* REPLACE (
        ends.utility + coalesce(gain, 0) AS utility{% if requires_events %}, nodes.missing AS missing{% endif %}
    )
    FROM {{ends}} ends
    JOIN {{nodes}} nodes USING (node)
    LEFT JOIN gains USING (node, point)
)
{% if takes_best_fit %}
SELECT * REPLACE (max(utility) OVER (PARTITION BY node, start ORDER BY point) AS best_utility) FROM jumped
{% else %}
FROM jumped
{% endif %};

-- name: jumped_nodes
-- Reads those {{nodes}} and {{ends}}. Yields the nodes with their new utility.
SELECT nodes.* REPLACE (sums.utility AS utility)
FROM {{nodes}} nodes
JOIN (SELECT node, sum(utility * is_first::INTEGER) AS utility FROM {{ends}} GROUP BY node) sums USING (node);

-- name: on_events
-- An end keeps the time points of its earlier steps.
SELECT *, []::INTEGER[] AS earlier_steps FROM {{rows}};

-- name: on_next_step
SELECT * REPLACE (earlier_steps || [point] AS earlier_steps) FROM {{rows}};

-- name: on_children
-- A jump has put some events into a parent's last step already.
SELECT * FROM {{rows}}
WHERE child NOT IN (
    SELECT child_key(node, false, event)
    FROM (SELECT node, unnest(path[coalesce(prefixes[-1].length, 0) + 1:]) AS event FROM {{parents}})
);

-- name: on_results
-- After a jump, a node is longer than its depth says.
SELECT * FROM {{rows}} WHERE is_closed AND len(path) >= {{min_length}};
