-- A dataset's copy in a workspace.

-- name: events
-- Reads a dataset that was loaded at once, with no lines. Yields each event at each time point, in whole units of utility.
SELECT point_id, event_id, units::{{portable_amount}} AS utility FROM ({% include 'store/seen:events' %});

-- name: summed_events
-- Reads any dataset. Yields each event at each time point, added up in the finest load's units.
SELECT
    point_id, event_id,
    sum(units::HUGEINT * pow(10, {{decimals}} - decimals)::INTEGER)::{{portable_amount}} AS utility
FROM ({% include 'store/seen:events' %})
JOIN {{umepi}}._loads USING (dataset_id, load_id)
GROUP BY point_id, event_id;

-- name: event_names
-- Reads source_event_types. Yields every name.
SELECT event FROM {{snapshot}}.source_event_types;

-- name: span
-- Reads source_points. Yields the first and the last time.
SELECT coalesce(min(time), 0), coalesce(max(time), 0) FROM source_points;
