-- The table of high-utility episodes found so far.

-- name: empty
-- Yields it without rows.
SELECT
    []::INTEGER[] AS path, 0 AS length, 0::HUGEINT AS utility, 0::BIGINT AS support, 0::BIGINT AS sequences,
    []::STRUCT(length INTEGER, support BIGINT)[] AS prefixes
LIMIT 0;

-- name: of_nodes
-- Reads {{nodes}}. Yields them as rows of found.
SELECT path, len(path), utility, support, sequences, prefixes FROM {{nodes}};

-- name: kth_best
-- Reads found. Yields the utility and length at rank {{k}}.
SELECT utility, length FROM found ORDER BY utility DESC, length LIMIT 1 OFFSET {{k}} - 1;

-- name: forget_outranked
-- Deletes what ranks after a utility and length. Yields how many that was.
DELETE FROM found WHERE utility < {{utility}} OR (utility = {{utility}} AND length > {{length}});

-- name: merge
-- Reads what a worker has {{found}}. Yields the episodes that the threshold has not passed in the meantime.
SELECT * FROM {{found}} WHERE utility >= {{threshold}};
