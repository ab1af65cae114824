-- Publishes the staged tables of a load. A staged line has a negative id, and gets its real one here.

-- name: dataset
-- Adds a dataset's row.
INSERT INTO {{umepi}}._datasets
VALUES ({{dataset_id}}, {{dataset}}, true, {{time_unit}}, {{timezone}}, {{sequence_column}}, {{ordering}}, NULL, NULL);

-- name: next_line
-- Reads _lines. Yields the first line id that a dataset has not used.
SELECT coalesce(max(line_id) + 1, 0) FROM {{umepi}}._lines WHERE dataset_id = {{dataset_id}};

-- name: line_id
-- Yields the real id of a staged line.
{% if has_lines %} if(line_id < 0, {{next_line}} - line_id - 1, line_id) {% else %} NULL {% endif %};

-- name: first_rows
-- Reads the staged tables. Adds the points, event types and events of a new dataset, which keep their staged ids.
INSERT INTO {{umepi}}._points
SELECT {{dataset_id}}, point_id, sequence, time, "timestamp", order_key FROM staged_points;

INSERT INTO {{umepi}}._event_types SELECT {{dataset_id}}, event_id, event FROM staged_event_types;

INSERT INTO {{umepi}}._events
SELECT {{dataset_id}}, {{load_id}}, point_id, event_id, quantity, units, {% include 'store/loading:line_id' %}, NULL, whole_quantity
FROM staged_events;

-- name: more_rows
-- Reads the staged tables. Adds to a dataset the points and event types that it lacks, then the events under its ids.
INSERT INTO {{umepi}}._points
WITH known AS NOT MATERIALIZED (FROM {{umepi}}._points WHERE dataset_id = {{dataset_id}})
SELECT
    {{dataset_id}}, (SELECT coalesce(max(point_id), -1) FROM known) + row_number() OVER (ORDER BY point_id), sequence, time,
    "timestamp", order_key
FROM (SELECT * REPLACE (time + {{time_shift}} AS time) FROM staged_points)
ANTI JOIN known USING (sequence, time {% if ordering %}, order_key {% endif %});

INSERT INTO {{umepi}}._event_types
WITH known AS (FROM {{umepi}}._event_types WHERE dataset_id = {{dataset_id}})
SELECT {{dataset_id}}, (SELECT coalesce(max(event_id), -1) FROM known) + row_number() OVER (ORDER BY event_id), event
FROM staged_event_types
ANTI JOIN known USING (event);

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
SELECT {{dataset_id}}, {{load_id}}, p.point_id, t.event_id, e.quantity, e.units, {% include 'store/loading:line_id' %}, NULL, whole_quantity
FROM staged_events e
JOIN point_ids p ON p.staged_id = e.point_id
JOIN event_ids t ON t.staged_id = e.event_id;

-- name: add_column
-- Gives _lines room for one more kept column.
ALTER TABLE {{umepi}}._lines ADD COLUMN IF NOT EXISTS {{column}} VARCHAR;

-- name: lines
-- Reads staged_lines. Adds their values, each to the one of these {{columns}} that is in its place.
INSERT INTO {{umepi}}._lines (dataset_id, line_id, {{columns}})
SELECT {{dataset_id}}, {% include 'store/loading:line_id' %}, * EXCLUDE (line_id) FROM staged_lines;

-- name: returns
-- Reads staged_returns. Adds them to what the dataset has netted.
INSERT INTO {{umepi}}._returns BY NAME
SELECT {{dataset_id}} AS dataset_id, * REPLACE ({% include 'store/loading:line_id' %} AS line_id) FROM staged_returns;

-- name: load
-- Reads the staged tables and the dataset's rows. Adds the load's labels, sources and rejects, and its own row.
INSERT INTO {{umepi}}._labels SELECT {{dataset_id}}, event, label, "rows", {{load_id}} FROM staged_labels;

INSERT INTO {{umepi}}._sources SELECT {{dataset_id}}, {{load_id}}, source, fingerprint FROM sources WHERE source_id >= 0;

INSERT INTO {{umepi}}._rejects SELECT {{dataset_id}}, {{load_id}}, source, "row", reason, record FROM staged_rejects;

INSERT INTO {{umepi}}._loads
SELECT
    {{load_id}}, {{dataset_id}}, make_timestamp(epoch_us(now())), {{decimals}}, count(DISTINCT sequence), count(*),
    (SELECT count(*) FROM ({% with event_types = every_id %} {% include 'store/seen:event_types' %} {% endwith %})),
    {{total_utility}}::DECIMAL(38, 6)
    + (SELECT coalesce(arg_max(total_utility, load_id), 0) FROM {{umepi}}._loads WHERE dataset_id = {{dataset_id}})
    {% if has_gaps %} - (SELECT coalesce(sum(utility), 0) FROM {{umepi}}._utilities WHERE removed_by = {{load_id}}) {% endif %},
    greatest(
        (SELECT max(time) FROM {{umepi}}._returns WHERE dataset_id = {{dataset_id}} AND quantity < 0),
        ({% include 'store/appending:last_unlisted_return' %})
    ),
    {{reading}}, {{kept_json}}, {{first_time}}, {{has_gaps}}, NULL
FROM ({% with time_points = every_id, ordering = none %} {% include 'store/seen:points' %} {% endwith %});
