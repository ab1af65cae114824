-- Cuts a slice out of a dataset: the lines that meet a condition, perhaps with a kept column as their event.

-- name: chosen
-- Reads a stored dataset. Yields the lines that meet the {{condition}}. It is a column first, so that its windows see
-- all lines. The columns that are not for users have a colon in their names.
WITH lines AS (
    SELECT
        {{dataset}} AS dataset, sequence, time, "timestamp", event, quantity, utility, {{kept_columns}}
        point_id AS "own:point", line_id AS "own:line", {{named_by}} AS "own:event",
        if(decimals = {{decimals}}, units, units * pow(10, {{decimals}} - decimals)::INTEGER) AS "own:units"
    FROM ({% include 'store/seen:named_events' %})
    {% if kept %} LEFT JOIN (SELECT * EXCLUDE (dataset_id) FROM {{umepi}}._lines WHERE dataset_id = {{dataset_id}}) USING (line_id) {% endif %}
)
SELECT "own:point" AS point_id, "own:event" AS event, "own:line" AS line_id, "own:units" AS units, "own:verdict"
FROM (SELECT *, (
{{condition}}
) AS "own:verdict" FROM lines)
WHERE "own:verdict";

-- name: syntax
-- Yields the parse tree of a {{query}} as JSON.
SELECT json_serialize_sql({{query}});

-- name: table_macros
-- Reads DuckDB's catalog. Yields the names of the table macros that the database itself holds.
SELECT lower(function_name) FROM duckdb_functions() WHERE function_type = 'table_macro' AND NOT internal;

-- name: tally
-- Reads chosen_lines. Yields how many there are, how many have no event, and the zeros that the units of the others share.
SELECT count(*), count(*) - count(event), coalesce(min({% include 'sources/staging:trailing_zeros' %}) FILTER (event IS NOT NULL), 0)
FROM chosen_lines;

-- name: event_types
-- Reads chosen_lines. Yields their events, with ids.
SELECT (row_number() OVER (ORDER BY event) - 1)::INTEGER AS event_id, event
FROM (SELECT DISTINCT event FROM chosen_lines WHERE event IS NOT NULL);

-- name: lines
-- Reads chosen_lines and source_event_types. Yields the rows that a stored slice has in _events.
SELECT point_id, event_id, line_id, units // {{spare}} AS units FROM chosen_lines JOIN source_event_types USING (event);

-- name: points
-- Reads all_points and slice_lines. Yields the points that have a line, with their positions counted again.
SELECT * {% if ordering %} REPLACE ((row_number() OVER (PARTITION BY sequence, time ORDER BY "position"))::INTEGER AS "position") {% endif %}
FROM all_points
SEMI JOIN slice_lines USING (point_id)
ORDER BY point_id;

-- name: sizes
-- Reads the tables of a slice. Yields its sequences, and its total and its losses in units.
SELECT (SELECT count(DISTINCT sequence) FROM source_points), sum(units)::VARCHAR, (-sum(least(units, 0)))::VARCHAR
FROM slice_lines;

-- name: events
-- Reads slice_lines. Yields each event at each time point.
SELECT point_id, event_id, sum(units)::{{portable_amount}} AS utility FROM slice_lines GROUP BY point_id, event_id;

-- name: labels
-- Reads source_labels and source_event_types. Yields the labels of the slice's events, which a kept column has none of.
FROM source_labels SEMI JOIN source_event_types USING (event) WHERE {{by}} IS NULL;

-- name: stored_lines
-- Reads a stored dataset. Yields its lines as slice_lines has them.
SELECT point_id, event_id, line_id, (units::HUGEINT * pow(10, {{decimals}} - decimals)::INTEGER)::DECIMAL(38, 0) AS units
FROM ({% include 'store/seen:utilities' %});

-- name: kept_values
-- Reads _lines. Yields one kept column of a dataset, as text and in its type.
SELECT line_id, {{text}} AS text, {{value}} AS value FROM {{umepi}}._lines WHERE dataset_id = {{dataset_id}};
