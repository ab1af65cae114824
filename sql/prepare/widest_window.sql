-- Reads points. Yields the most time points that one occurrence can span.
SELECT coalesce(max(points_after), 0) + 1 FROM points;
