-- Yields the empty table of high-utility episodes (see nodes.sql).
SELECT
    []::INTEGER[] AS path, 0 AS length, 0::HUGEINT AS utility, 0::BIGINT AS support,
    []::STRUCT(length INTEGER, support BIGINT)[] AS prefixes
LIMIT 0;
