-- Finds and retires datasets.

-- name: find
-- Reads _datasets, _loads and _events. Yields one dataset as of a load, or with no load every current dataset.
WITH losses AS (
    -- A loss counts from the load that added it, until the load that took it away.
    SELECT unnest([load_id, removed_by]) AS load_id, unnest([lost, -lost]) AS lost
    FROM (SELECT load_id, removed_by, -sum(utility) AS lost FROM {{umepi}}._utilities WHERE units < 0 GROUP BY ALL)
)
SELECT
    dataset, dataset_id, load_id, count(*) OVER so_far AS loads, time_unit, timezone, sequence_column,
    max(decimals) OVER so_far AS decimals, sequences, time_points, event_types, total_utility, last_return, ordering,
    sum(coalesce(lost, 0)) OVER so_far AS losses, has_gaps IS TRUE AS has_gaps, parent_id, kept,
    first(reading IGNORE NULLS) OVER so_far AS reading
FROM {{umepi}}._datasets
JOIN {{umepi}}._loads USING (dataset_id)
LEFT JOIN (SELECT load_id, sum(lost) AS lost FROM losses GROUP BY load_id) USING (load_id)
WINDOW so_far AS (PARTITION BY dataset_id ORDER BY load_id)
QUALIFY coalesce(load_id = {{load_id}}, is_current AND load_id = max(load_id) OVER (PARTITION BY dataset_id))
ORDER BY dataset;

-- name: count
-- Reads _datasets. Yields the number of current datasets.
SELECT count(*) FROM {{umepi}}._datasets WHERE is_current;

-- name: has_load
-- Reads _loads. Yields a row if all that this load saw is still stored.
SELECT 1 FROM {{umepi}}._loads WHERE load_id = {{load_id}} AND is_cleared IS NULL;

-- name: has_amounts
-- Reads a dataset's events. Yields whether any is worth something else than its count.
SELECT EXISTS (FROM ({% include 'store/seen:utilities' %}) WHERE utility <> quantity) AS has_amounts;

-- name: labels
-- Reads _labels. Yields the label of each event of a dataset that has one.
SELECT event, label FROM {{umepi}}._best_labels WHERE dataset_id = {{dataset_id}};

-- name: retire
-- Marks a dataset as no longer current.
UPDATE {{umepi}}._datasets SET is_current = false WHERE dataset_id = {{dataset_id}};
