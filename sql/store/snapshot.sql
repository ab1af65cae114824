-- A dataset's copy in a workspace.

-- name: event_types
-- Reads a stored dataset. Yields its event names.
SELECT event_id, event FROM {{umepi}}._event_types WHERE dataset_id = {{dataset_id}} AND event_id < {{event_types}};

-- name: points
-- Reads a stored dataset. Yields its time points.
SELECT point_id, sequence, time, "timestamp" FROM {{umepi}}._points
WHERE dataset_id = {{dataset_id}} AND point_id < {{time_points}};

-- name: events
-- Reads a dataset that was loaded at once. Yields each event at each time point, in whole units of utility.
SELECT point_id, event_id, units::{{portable_amount}} AS utility FROM {{umepi}}._events
WHERE dataset_id = {{dataset_id}} AND load_id <= {{load_id}};

-- name: appended_events
-- Reads a dataset of several loads. Yields each event at each time point, added up in the finest load's units.
SELECT
    point_id, event_id,
    sum(units::HUGEINT * pow(10, {{decimals}} - decimals)::INTEGER)::{{portable_amount}} AS utility
FROM {{umepi}}._events
JOIN {{umepi}}._loads USING (dataset_id, load_id)
WHERE dataset_id = {{dataset_id}} AND load_id <= {{load_id}}
GROUP BY point_id, event_id;

-- name: event_names
-- Reads source_event_types. Yields the names that are among the given ones, or with NULL every name.
SELECT event FROM source_event_types WHERE coalesce(list_contains({{names}}::VARCHAR[], event), true);

-- name: labels
-- Reads source_labels. Yields each event that has a label, with that label.
SELECT event, label FROM source_labels;

-- name: time_span
-- Reads source_points. Yields the first and the last time.
SELECT coalesce(min(time), 0), coalesce(max(time), 0) FROM source_points;

-- name: size
-- Reads source_events. Yields its number of rows.
SELECT count(*) FROM source_events;
