-- Publishes the staged tables of a load.

-- name: repeated_source
-- Reads sources and _sources. Yields a staged source whose content the dataset holds already, and its name then.
SELECT staged.source, known.source
FROM sources staged
JOIN {{umepi}}._sources known USING (fingerprint)
WHERE known.dataset_id = {{dataset_id}} AND staged.source_id >= 0
ORDER BY staged.source_id
LIMIT 1;

-- name: known_shape
-- Reads _points. Yields whether a dataset has sequence keys, and its last time.
SELECT bool_or(sequence <> ''), max(time) FROM {{umepi}}._points WHERE dataset_id = {{dataset_id}};

-- name: held_events
-- Reads a stored dataset. Yields the events of each of its loads by name, with the decimals of their units.
SELECT sequence, time, order_key, "timestamp", event, quantity, units, decimals
FROM {{umepi}}._events
JOIN {{umepi}}._loads USING (dataset_id, load_id)
JOIN {{umepi}}._points USING (dataset_id, point_id)
JOIN {{umepi}}._event_types USING (dataset_id, event_id)
WHERE dataset_id = {{dataset_id}};

-- name: inherit
-- Reads _labels, _sources and _rejects. Adds those of a dataset to the version that takes its place.
INSERT INTO {{umepi}}._labels
SELECT {{dataset_id}}, event, label, "rows" FROM {{umepi}}._labels WHERE dataset_id = {{earlier_id}};

INSERT INTO {{umepi}}._sources
SELECT {{dataset_id}}, {{load_id}}, source, fingerprint FROM {{umepi}}._sources WHERE dataset_id = {{earlier_id}};

INSERT INTO {{umepi}}._rejects
SELECT {{dataset_id}}, {{load_id}}, source, "row", reason, record
FROM {{umepi}}._rejects
WHERE dataset_id = {{earlier_id}};

-- name: dataset
-- Adds a dataset's row.
INSERT INTO {{umepi}}._datasets
VALUES ({{dataset_id}}, {{dataset}}, true, {{time_unit}}, {{timezone}}, {{sequence_column}}, {{ordering}});

-- name: first_rows
-- Reads the staged tables. Adds the points, event types and events of a new dataset, which keep their staged ids.
INSERT INTO {{umepi}}._points
SELECT {{dataset_id}}, point_id, sequence, time, "timestamp", order_key FROM staged_points;

INSERT INTO {{umepi}}._event_types SELECT {{dataset_id}}, event_id, event FROM staged_event_types;

INSERT INTO {{umepi}}._events SELECT {{dataset_id}}, {{load_id}}, point_id, event_id, quantity, units FROM staged_events;

-- name: more_rows
-- Reads the staged tables. Adds to a dataset the points and event types that it lacks, then the events under its ids.
INSERT INTO {{umepi}}._points
SELECT {{dataset_id}}, {{points}} + row_number() OVER (ORDER BY point_id) - 1, sequence, time, "timestamp", order_key
FROM (SELECT * REPLACE (time + {{time_shift}} AS time) FROM staged_points)
ANTI JOIN (FROM {{umepi}}._points WHERE dataset_id = {{dataset_id}}) USING (sequence, time {% if ordering %}, order_key {% endif %});

INSERT INTO {{umepi}}._event_types
SELECT {{dataset_id}}, {{event_types}} + row_number() OVER (ORDER BY event_id) - 1, event
FROM staged_event_types
ANTI JOIN (FROM {{umepi}}._event_types WHERE dataset_id = {{dataset_id}}) USING (event);

INSERT INTO {{umepi}}._events
WITH point_ids AS (
    SELECT staged.point_id AS staged_id, known.point_id
    FROM staged_points staged
    JOIN {{umepi}}._points known ON known.sequence = staged.sequence AND known.time = staged.time + {{time_shift}}
        {% if ordering %} AND known.order_key = staged.order_key {% endif %}
    WHERE known.dataset_id = {{dataset_id}}
), event_ids AS (
    SELECT staged.event_id AS staged_id, known.event_id
    FROM staged_event_types staged
    JOIN {{umepi}}._event_types known USING (event)
    WHERE known.dataset_id = {{dataset_id}}
)
SELECT {{dataset_id}}, {{load_id}}, p.point_id, t.event_id, e.quantity, e.units
FROM staged_events e
JOIN point_ids p ON p.staged_id = e.point_id
JOIN event_ids t ON t.staged_id = e.event_id;

-- name: load
-- Reads the staged tables and the dataset's rows. Adds the load's labels, sources and rejects, and its own row.
INSERT INTO {{umepi}}._labels SELECT {{dataset_id}}, event, label, "rows" FROM staged_labels;

INSERT INTO {{umepi}}._sources SELECT {{dataset_id}}, {{load_id}}, source, fingerprint FROM sources WHERE source_id >= 0;

INSERT INTO {{umepi}}._rejects SELECT {{dataset_id}}, {{load_id}}, source, "row", reason, record FROM staged_rejects;

INSERT INTO {{umepi}}._loads
SELECT
    {{load_id}}, {{dataset_id}}, make_timestamp(epoch_us(now())), {{decimals}}, count(DISTINCT sequence), count(*),
    (SELECT count(*) FROM {{umepi}}._event_types WHERE dataset_id = {{dataset_id}}),
    {{total_utility}}::DECIMAL(38, 6)
    + (SELECT coalesce(arg_max(total_utility, load_id), 0) FROM {{umepi}}._loads WHERE dataset_id = {{dataset_id}}),
    {{last_return}}
FROM {{umepi}}._points
WHERE dataset_id = {{dataset_id}};
