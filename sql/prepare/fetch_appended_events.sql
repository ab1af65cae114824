-- Reads a dataset of several loads. Yields each event at each time point, added up in the finest load's units.
SELECT
    point_id, event_id,
    sum(units::HUGEINT * pow(10, {{decimals}} - decimals)::INTEGER)::{{portable_amount}} AS utility
FROM {{umepi}}._events
JOIN {{umepi}}._loads USING (dataset_id, load_id)
WHERE dataset_id = {{dataset_id}} AND load_id <= {{load_id}}
GROUP BY point_id, event_id;
