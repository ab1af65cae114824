-- The moSets. For each minimal start of a node they hold every end: every time at which its last step fits.

-- name: columns
-- What an end keeps of the extension that it was.
node, start, slot, last_slot, horizon, point, point_end, utility, ewu {{more_of_ends}}

-- name: of_children
-- Reads the {{extensions}} of one batch of children. Yields their ends.
--
-- The first end of a start is its minimal occurrence. A middle step counts at its earliest fit, so only that end makes
-- serial extensions, and its `stop` is the first end of the next occurrence.
-- No two ends of a node share a time point, so one sort by place (see walk/keys.sql) puts them in order. They are
-- read backwards, so `lag` is the next end in time, and windows without an order of their own stream along.
SELECT
    * EXCLUDE (is_last, next_end),
    least(
        last_slot,
        if(is_first, last_value(if(is_last, next_end, NULL) IGNORE NULLS) OVER (ROWS UNBOUNDED PRECEDING), point_end)
    ) AS stop
FROM (
    SELECT
        *,
        lead(node, 1, -1) OVER () <> node OR lead(start, 1, 0) OVER () <> start AS is_first,
        lag(node, 1, -1) OVER () <> node OR lag(start, 1, 0) OVER () <> start AS is_last,
        if(lag(node, 1, -1) OVER () = node, lag(point_end) OVER (), {{never}}) AS next_end
    FROM (SELECT {% include "mine/mo_sets:columns" %} FROM {{extensions}} ORDER BY place_of(node, slot) DESC)
);

-- name: minimal_occurrences
-- Reads {{ends}}. Yields the first end of each start.
SELECT node, utility, ewu FROM {{ends}} WHERE is_first;
