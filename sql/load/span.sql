-- Reads staged_points. Yields the first and last time, the number of sequences and the most events at one point.
SELECT min(time), max(time), arg_min("timestamp", time), arg_max("timestamp", time), max(events) FROM staged_points;
