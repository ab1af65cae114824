-- A run's own copy of its data, stored as a hidden dataset of one load.

-- name: fingerprint
-- Reads the tables of a slice. Yields a text that is the same for two slices with the same rows and labels.
SELECT concat_ws(':',
    {{decimals}}, md5({{kept_json}}),
    (SELECT sum(hash(hash(point))) FROM source_points point),
    (SELECT sum(hash(hash(event_id, event))) FROM source_event_types),
    (SELECT sum(hash(hash(labelled))) FROM source_labels labelled),
    (SELECT sum(hash(hash(point_id, event_id, line_id, units))) FROM slice_lines)
);

-- name: twin
-- Reads _datasets and _loads. Yields the load of a stored slice with these rows, if there is one.
SELECT load_id
FROM {{umepi}}._datasets JOIN {{umepi}}._loads USING (dataset_id)
WHERE parent_id = {{parent_id}} AND fingerprint = {{fingerprint}};

-- name: store
-- Reads the tables of a snapshot. Adds them to the store. They have no quantities, and no view would show them.
-- Those are filled in only so that `has_amounts` gives the same answer for the copy as for the original.
INSERT INTO {{umepi}}._datasets VALUES (
    {{dataset_id}}, {{dataset}}, false, {{time_unit}}, {{timezone}}, {{sequence_column}}, {{ordering}}, {{parent_id}},
    {{fingerprint}}
);
INSERT INTO {{umepi}}._loads BY NAME
SELECT
    {{load_id}} AS load_id, {{dataset_id}} AS dataset_id, make_timestamp(epoch_us(now())) AS loaded_at,
    {{decimals}} AS decimals, {{sequences}} AS sequences, {{time_points}} AS time_points, {{event_types}} AS event_types,
    {{total_utility}} AS total_utility, {{kept_json}} AS kept, true AS has_gaps;
INSERT INTO {{umepi}}._points
SELECT
    {{dataset_id}}, point_id, sequence, time, "timestamp",
    {% if ordering %} lpad("position"::VARCHAR, 10, '0') {% else %} NULL {% endif %}
FROM source_points;
INSERT INTO {{umepi}}._event_types BY NAME SELECT {{dataset_id}} AS dataset_id, * FROM source_event_types;
INSERT INTO {{umepi}}._events BY NAME
SELECT
    {{dataset_id}} AS dataset_id, {{load_id}} AS load_id, point_id, event_id, line_id, units,
    {% if has_amounts %} 0 AS quantity, (units = 0)::INTEGER AS whole_quantity
    {% else %} units::DECIMAL(31, 0) * (0.1 ** {{decimals}})::DECIMAL(7, 6) AS quantity {% endif %}
FROM {% if slice %} slice_lines {% else %} (SELECT *, utility AS units, NULL AS line_id FROM source_events) {% endif %};
INSERT INTO {{umepi}}._labels SELECT {{dataset_id}}, event, label, 1, {{load_id}} FROM source_labels;
