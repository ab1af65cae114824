-- Yields the root of the search, as a batch of one node (see nodes.sql).
SELECT 0 AS node, []::BIGINT[] AS path, 0 AS steps, []::BIGINT[] AS prefix_supports, 0::BIGINT AS support;
