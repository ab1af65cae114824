-- Reads a {{result}} of contributions. Yields the episode's utility and support, and the sequences that it occurs in.
SELECT coalesce(sum(utility), 0), count(DISTINCT occurrence), count(DISTINCT sequence) FROM {{result}};
