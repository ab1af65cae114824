-- Reads summed and staged_event_types. Yields a view of the rows for _events, with the fewest decimals.
CREATE VIEW staged_events AS
SELECT
    s.point_id, t.event_id, s.quantity::{{quantity_type}} * {{quantity_step}} AS quantity,
    (s.units // {{spare}})::BIGINT AS units
FROM summed s
JOIN staged_event_types t ON t.name_id = s.event_id;
