-- Yields the root of the search, as a batch of one node (see nodes.sql).
SELECT 0 AS node, []::INTEGER[] AS path, []::STRUCT(length INTEGER, support BIGINT)[] AS prefixes, 0::BIGINT AS support;
