-- Reads source_points. Yields the first and the last time.
SELECT coalesce(min(time), 0), coalesce(max(time), 0) FROM source_points;
