-- Three bounds on what the events that still fit under a length limit can add.

-- name: on_extensions
-- In one occurrence, none adds more than the `peak` of its window.
SELECT * REPLACE (least(ewu, utility + peak::{{wide_amount}} * {{max_length - length}})::{{amount}} AS ewu)
FROM {{rows}};

-- name: by_gains
-- Reads the {{promising}} events of each node, and its {{ends}}. Yields those that stay promising, with the best gain
-- of any of them.
--
-- A descendant adds the same events in all of its occurrences, and an instance serves one occurrence at most. So an
-- event adds at most its gain, the utility of all its instances in the node's rests. That is far tighter than the peaks
-- where these belong to different events, as large orders do.
SELECT * EXCLUDE (so_far)
FROM (SELECT *, max(gain) OVER (PARTITION BY node) AS best_gain FROM {{promising}})
JOIN (SELECT node, sum(gain(utility)) AS so_far FROM {{ends}} GROUP BY node) USING (node)
WHERE so_far + gain + best_gain * {{max_length - length - 1}} >= {{threshold}};

-- name: children_by_gains
-- Reads promising {{children}}, and the {{best_gains}} of their parents. Yields those that pass the same bound.
SELECT * FROM (
    SELECT children.* REPLACE (
        CASE WHEN ewu IS NOT NULL THEN least(ewu, utility_at_all_ends + best_gain * {{max_length - length}}) END AS ewu
    )
    FROM {{children}} children
    JOIN (SELECT DISTINCT node AS parent, best_gain FROM {{best_gains}}) USING (parent)
)
WHERE greatest(utility, ewu) >= {{threshold}};

-- name: by_largest
-- Reads {{nodes}}, their {{ends_by_slot}} and their {{rest}}. Yields the nodes that reach the threshold if each
-- occurrence gets the largest utilities of its rest. For a node with one occurrence, that is its best descendant.
SELECT * FROM {{nodes}}
WHERE node IN (
    SELECT node
    FROM (
        SELECT node, max(reach) AS reach
        FROM (
            SELECT
                node, start,
                any_value(ends.utility) + list_sum(max(gain(rest.utility), {{max_length - length}})) AS reach
            FROM {{ends_by_slot}} ends
            JOIN {{rest}} rest ON rest.slot = ends.later_slot
            GROUP BY node, start, ends.slot
        )
        GROUP BY node, start
    )
    GROUP BY node
    HAVING total_ewu(reach) >= {{threshold}}
);

-- name: whole_rests
-- Reads {{ends}}. Yields them as ranges that go on to the end of their windows.
SELECT * REPLACE (last_slot AS stop) FROM {{ends}};
