-- Reads a run's own copy of its data. Stores it as a retired dataset of one load. No view shows its quantities.
INSERT INTO {{umepi}}._datasets VALUES ({{dataset_id}}, {{dataset}}, false, {{time_unit}}, {{timezone}});
INSERT INTO {{umepi}}._loads VALUES (
    {{load_id}}, {{dataset_id}}, make_timestamp(epoch_us(now())), {{decimals}},
    {{sequences}}, {{time_points}}, {{event_types}}, {{total_utility}}
);
INSERT INTO {{umepi}}._points BY NAME SELECT {{dataset_id}} AS dataset_id, * FROM source_points;
INSERT INTO {{umepi}}._event_types BY NAME SELECT {{dataset_id}} AS dataset_id, * FROM source_event_types;
INSERT INTO {{umepi}}._events BY NAME
SELECT {{dataset_id}} AS dataset_id, {{load_id}} AS load_id, point_id, event_id, 0 AS quantity, utility AS units
FROM source_events;
