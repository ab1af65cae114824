-- --occurrence-utility max: a middle step counts at its most valuable fit, not at its earliest.
-- So every end makes serial extensions, up to the next end, from the best utility that its start has had so far.

-- name: on_events
SELECT *, utility AS best_utility, point AS first_point FROM {{rows}};

-- name: on_next_step
SELECT * REPLACE (best_utility AS utility, first_point AS point) FROM {{rows}};

-- name: on_extensions
-- The ranges of one start no longer show which extension comes first.
SELECT * REPLACE (true AS may_be_first, false AS from_first_end) FROM {{rows}};

-- name: on_members
SELECT * REPLACE (max(utility) OVER so_far AS best_utility, min(point) OVER so_far AS first_point)
FROM {{rows}}
WINDOW so_far AS (PARTITION BY node, start ORDER BY point);

-- name: on_ends
-- They still come backwards in time, as mo_sets.sql sorted them.
SELECT * REPLACE (least(last_slot, if(lag(node, 1, -1) OVER () = node, lag(point_end) OVER (), NULL)) AS stop)
FROM {{rows}};
