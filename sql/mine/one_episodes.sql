-- The first level of the tree. Each row of `events` is the one minimal occurrence of a 1-episode.
-- docs/architecture.md explains the columns of nodes, ends and rests, with an example.

-- name: root
-- Yields the empty episode, as a batch of one node.
SELECT 0 AS node, []::INTEGER[] AS path, []::STRUCT(length INTEGER, support BIGINT)[] AS prefixes, 0::BIGINT AS support;

-- name: events
-- Yields every event that global pruning has left.
SELECT * FROM events;

-- name: extensions
-- Reads those {{events}}. Yields the 1-episodes, as serial extensions of the empty episode (see concatenation.sql).
SELECT
    *, child_key(0, true, event) AS child, point AS start, horizon - running AS remaining,
    utility AS event_utility, NULL AS parent_ewu, true AS from_first_end, true AS may_be_first
FROM {{events}};

-- name: mo_sets
-- Reads the {{extensions}} of one batch of 1-episodes. Yields their ends (see mo_sets.sql).
SELECT {% include "mine/mo_sets:columns" %}, true AS is_first, stop FROM {{extensions}};
