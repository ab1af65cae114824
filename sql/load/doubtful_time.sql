-- Reads times. Yields the first that a change of the clocks skips or repeats, if any.
SELECT min(text) FROM times WHERE is_doubtful;
