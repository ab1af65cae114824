-- Reads windows and still_promising. Yields the rows of data before and after a round of global pruning.
SELECT (SELECT coalesce(sum(events), 0) FROM windows), (SELECT coalesce(sum(instances), 0) FROM still_promising);
