-- Reads a dataset that was loaded at once. Yields each event at each time point, in whole units of utility.
SELECT point_id, event_id, units::{{portable_amount}} AS utility FROM {{umepi}}._events
WHERE dataset_id = {{dataset_id}} AND load_id <= {{load_id}};
