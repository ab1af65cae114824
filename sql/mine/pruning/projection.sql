-- A smaller rest for a batch and all of its descendants, in which each node has its own copy of its promising rows.

-- name: rest
-- Reads the {{kept}} rows. Yields the new rest. It is read backwards, so its slots and running sums rise to 0.
-- `place` is where a row comes from.
SELECT
    * EXCLUDE (node, gain, closes_point),
    last_value(CASE WHEN closes_point THEN slot END IGNORE NULLS) OVER (ROWS UNBOUNDED PRECEDING) AS point_end
FROM (
    SELECT
        *,
        (1 - row_number() OVER ())::INTEGER AS slot,
        (gain - sum(gain) OVER (ROWS UNBOUNDED PRECEDING))::{{running_amount}} AS running,
        lag(point, 1, 0) OVER () <> point OR lag(node, 1, -1) OVER () <> node AS closes_point
    FROM (
        SELECT *, gain(utility) AS gain
        FROM (
            SELECT place_of(node, slot) AS place, node, point, event, utility, previous {{more_of_rest}}
            FROM {{kept}}
            ORDER BY place DESC
        )
    )
);

-- name: ends
-- Reads {{ends}} and their new {{rest}}. Yields those that have any of it left, with its slots and a tighter EWU.
-- Each of an end's three old slots becomes that of the last row kept at or before it.
WITH moved AS (
    SELECT
        node, old_slot,
        min(slot) AS slot, max(slot) AS last_slot, (sum(slot) - min(slot) - max(slot))::INTEGER AS stop,
        min(running) AS running, max(running) AS horizon, max(point_end) AS point_end
    FROM (
        SELECT
            node, old_slot,
            coalesce(rest.slot - 1, 0) AS slot, coalesce(running - gain(utility), 0) AS running,
            CASE WHEN rest.place <= mark.point_end THEN rest.point_end END AS point_end
        FROM (
            SELECT
                node, slot AS old_slot, place_of(node, point_end) AS point_end,
                place_of(node, unnest([slot, stop, last_slot])) AS place
            FROM {{ends}}
            WHERE slot < last_slot
        ) mark
        ASOF LEFT JOIN {{rest}} rest ON mark.place < rest.place
    )
    GROUP BY node, old_slot
    HAVING min(slot) < max(slot)
)
SELECT
    ends.* EXCLUDE (slot, point_end, stop, last_slot, horizon, ewu),
    moved.slot, coalesce(moved.point_end, moved.slot) AS point_end, moved.stop, moved.last_slot, moved.horizon,
    CASE WHEN ewu IS NOT NULL THEN
        least(ewu, utility + (moved.horizon - running))::{{amount}}
    END AS ewu
FROM {{ends}} ends
JOIN moved ON ends.node = moved.node AND ends.slot = moved.old_slot;

-- name: nodes
-- Reads {{nodes}} and their new {{ends}}. Yields those whose EWU still reaches the threshold. Ends are added up, which
-- errs upwards.
SELECT * FROM {{nodes}}
WHERE node IN (
    SELECT node FROM {{ends}} GROUP BY node HAVING sum(gain(ewu)) >= {{threshold}}
);
