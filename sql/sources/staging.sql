-- From coded rows to the tables that are published. {{moment}} is what tells the points of a sequence apart: `time`, and
-- `order_key` if there is one. With --keep, rows are not added together, and each has a `line_id`.

-- name: summed
-- Reads coded or net_rows. Yields one row for each time point and event, or for each line.
SELECT
    sequence_id, {{moment}}, min("timestamp") AS "timestamp", event_id, {% if has_lines %} line_id, {% endif %}
    sum(quantity)::{{quantity_integer}} AS quantity, sum(units)::{{units_integer}} AS units
FROM {% if is_netted %}net_rows{% else %}coded WHERE reason IS NULL{% endif %}
GROUP BY sequence_id, {{moment}}, event_id {% if has_lines %}, line_id {% endif %};

-- name: numbered
-- Reads summed. Yields its rows in order, each with the id of its time point and its position there. The first row of a
-- point has the earliest timestamp. Windows without an order of their own stream along, so one sort is all that needs
-- memory, and DuckDB can do that on disk.
SELECT
    * EXCLUDE (row, is_first),
    (sum(is_first::INTEGER) OVER (ROWS UNBOUNDED PRECEDING) - 1)::INTEGER AS point_id,
    (row - last_value(if(is_first, row, NULL) IGNORE NULLS) OVER (ROWS UNBOUNDED PRECEDING) + 1)::INTEGER AS position
FROM (
    SELECT
        *, row_number() OVER () AS row,
        lag(sequence_id, 1, -1) OVER () <> sequence_id OR lag(time, 1, 0) OVER () <> time
            {% if is_ordered %} OR lag(order_key, 1, '') OVER () <> order_key {% endif %} AS is_first
    FROM (FROM summed ORDER BY sequence_id, {{moment}}, "timestamp" {% if has_lines %}, line_id DESC {% endif %})
);

-- name: spare_decimals
-- Reads summed. Yields how many trailing zeros all of its units share, up to six.
SELECT coalesce(min({% include 'sources/staging:trailing_zeros' %}), 6) FROM summed;

-- name: trailing_zeros
-- Yields how many zeros `units` ends with, up to six.
CASE
    WHEN units % 10 <> 0 THEN 0 WHEN units % 100 <> 0 THEN 1 WHEN units % 1000 <> 0 THEN 2
    WHEN units % 10000 <> 0 THEN 3 WHEN units % 100000 <> 0 THEN 4 WHEN units % 1000000 <> 0 THEN 5 ELSE 6
END;

-- name: too_valuable
-- Reads summed and event_names. Yields an event's greatest gain or loss at one point, if it is past the limit.
SELECT name, units::VARCHAR
FROM summed
JOIN event_names ON id = event_id
WHERE abs(units) >= {{largest}}
ORDER BY abs(units) DESC, name
LIMIT 1;

-- name: points
-- Reads numbered and sequence_names. Yields a view of the rows for _points.
CREATE VIEW staged_points AS
SELECT point_id, coalesce(name, '') AS sequence, time, "timestamp", {% if not is_ordered %} NULL::VARCHAR AS {% endif %} order_key
FROM (FROM numbered WHERE position = 1)
LEFT JOIN (SELECT DISTINCT id AS sequence_id, name FROM sequence_names) USING (sequence_id);

-- name: event_types
-- Reads numbered and event_names. Yields the events that some usable row has, with dense ids.
SELECT (row_number() OVER (ORDER BY id) - 1)::INTEGER AS event_id, name AS event, id AS name_id
FROM (SELECT DISTINCT id, name FROM event_names WHERE id IN (SELECT event_id FROM numbered));

-- name: events
-- Reads numbered and staged_event_types. Yields a view of the rows for _events, with the fewest decimals.
-- In order, their point ids take almost no room in the store.
CREATE VIEW staged_events AS
SELECT
    s.point_id, t.event_id,
    {% if are_whole %} 0 AS quantity, s.quantity::BIGINT AS whole_quantity,
    {% else %} s.quantity::{{quantity_type}} * {{quantity_step}} AS quantity, 0 AS whole_quantity, {% endif %}
    (s.units // {{spare}})::BIGINT AS units {% if has_lines %}, s.line_id {% endif %}
FROM numbered s
JOIN staged_event_types t ON t.name_id = s.event_id;

-- name: span
-- Reads coded. Yields the first and last time of the load's own rows, and their timestamps.
SELECT min(time), max(time), min("timestamp"), max("timestamp") FROM coded WHERE reason IS NULL;

-- name: rows_before
-- Reads coded. Yields how many usable rows are earlier than the time {{since}}.
SELECT count(*) FROM coded WHERE reason IS NULL AND time < {{since}};

-- name: most_events
-- Reads numbered. Yields the most different events at one point, if that may be above the {{limit}}.
SELECT count(DISTINCT event_id) AS events
FROM numbered
SEMI JOIN (FROM numbered WHERE position > {{limit}}) USING (point_id)
GROUP BY point_id
HAVING events > {{limit}}
ORDER BY events DESC
LIMIT 1;
