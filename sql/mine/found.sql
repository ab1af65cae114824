-- Yields the empty table of high-utility episodes.
SELECT []::BIGINT[] AS path, 0 AS length, 0::HUGEINT AS utility, 0::BIGINT AS support, []::BIGINT[] AS prefix_supports
LIMIT 0;
