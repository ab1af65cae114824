-- Reads windows and promising_events. Yields the rows of data before and after a round of global pruning.
SELECT (SELECT coalesce(sum(events), 0) FROM windows), (SELECT coalesce(sum(instances), 0) FROM promising_events);
