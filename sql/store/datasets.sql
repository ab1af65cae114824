-- Finds, restores and removes datasets.

-- name: find
-- Reads _datasets, _loads and _events. Yields one dataset as of a load, or with no load every current dataset.
SELECT
    dataset, dataset_id, load_id, count(*) OVER so_far AS loads, time_unit, timezone, sequence_column,
    max(decimals) OVER so_far AS decimals, sequences, time_points, event_types, total_utility, last_return, ordering,
    sum(coalesce(lost_units, 0)::DECIMAL(31, 0) * (0.1 ** decimals)::DECIMAL(7, 6)) OVER so_far AS losses
FROM {{umepi}}._datasets
JOIN {{umepi}}._loads USING (dataset_id)
LEFT JOIN (SELECT load_id, -sum(units) AS lost_units FROM {{umepi}}._events WHERE units < 0 GROUP BY load_id)
    USING (load_id)
WINDOW so_far AS (PARTITION BY dataset_id ORDER BY load_id)
QUALIFY coalesce(load_id = {{load_id}}, is_current AND load_id = max(load_id) OVER (PARTITION BY dataset_id))
ORDER BY dataset;

-- name: count
-- Reads _datasets. Yields the number of current datasets.
SELECT count(*) FROM {{umepi}}._datasets WHERE is_current;

-- name: has_load
-- Reads _loads. Yields a row if this load is still stored.
SELECT 1 FROM {{umepi}}._loads WHERE load_id = {{load_id}};

-- name: restore
-- Reads a run's own copy of its data. Stores it as a retired dataset of one load. The copy has no quantities, and no
-- view would show them. They are filled in only so that `has_amounts` gives the same answer as before.
INSERT INTO {{umepi}}._datasets
VALUES ({{dataset_id}}, {{dataset}}, false, {{time_unit}}, {{timezone}}, {{sequence_column}}, {{ordering}});
INSERT INTO {{umepi}}._loads VALUES (
    {{load_id}}, {{dataset_id}}, make_timestamp(epoch_us(now())), {{decimals}},
    {{sequences}}, {{time_points}}, {{event_types}}, {{total_utility}}, NULL
);
INSERT INTO {{umepi}}._points
SELECT
    {{dataset_id}}, point_id, sequence, time, "timestamp",
    {% if ordering %} lpad("position"::VARCHAR, 10, '0') {% else %} NULL {% endif %}
FROM source_points;
INSERT INTO {{umepi}}._event_types BY NAME SELECT {{dataset_id}} AS dataset_id, * FROM source_event_types;
INSERT INTO {{umepi}}._events BY NAME
SELECT
    {{dataset_id}} AS dataset_id, {{load_id}} AS load_id, point_id, event_id, utility AS units,
    CASE
        WHEN has_amounts THEN (utility = 0)::INTEGER
        ELSE utility::DECIMAL(31, 0) * (0.1 ** {{decimals}})::DECIMAL(7, 6)
    END AS quantity
FROM source_events CROSS JOIN source_facts;
INSERT INTO {{umepi}}._labels SELECT {{dataset_id}}, event, label, 1 FROM source_labels;

-- name: has_amounts
-- Reads a dataset's events. Yields whether any is worth something else than its count.
SELECT EXISTS (FROM ({% include 'store/seen:utilities' %}) WHERE utility <> quantity) AS has_amounts;

-- name: labels
-- Reads _labels. Yields the label of each event of a dataset that has one.
SELECT event, label FROM {{umepi}}._best_labels WHERE dataset_id = {{dataset_id}};

-- name: retire
-- Marks a dataset as no longer current.
UPDATE {{umepi}}._datasets SET is_current = false WHERE dataset_id = {{dataset_id}};

-- name: unused
-- Reads _datasets and _runs. Yields the retired datasets that no run was mined on.
SELECT dataset_id FROM {{umepi}}._datasets ANTI JOIN {{umepi}}._runs USING (dataset_id) WHERE NOT is_current;

-- name: delete_rows
-- Deletes a dataset's rows from one private table.
DELETE FROM {{umepi}}.{{table}} WHERE dataset_id = {{dataset_id}};
