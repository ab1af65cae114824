-- Reads _datasets and _loads. Yields one dataset as of a load, or with no load every current dataset.
SELECT
    dataset, dataset_id, load_id, count(*) OVER so_far AS loads, time_unit, timezone,
    max(decimals) OVER so_far AS decimals, sequences, time_points, event_types, total_utility
FROM {{umepi}}._datasets
JOIN {{umepi}}._loads USING (dataset_id)
WINDOW so_far AS (PARTITION BY dataset_id ORDER BY load_id)
QUALIFY coalesce(load_id = {{load_id}}, is_current AND load_id = max(load_id) OVER (PARTITION BY dataset_id))
ORDER BY dataset;
