-- Reads summed. Yields the first and last time, their timestamps, and the most events at one point.
SELECT min(time), max(time), arg_min("timestamp", time), arg_max("timestamp", time), max(place) + 1 FROM summed;
