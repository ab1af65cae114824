-- The queries that a load suggests. Each reads `source`, and is shown to the user on one line.

-- name: headings
-- Yields the rows of a report, each with the heading above it. Only headings and totals fill the column {{heading}}.
SELECT *, last_value({{heading}} IGNORE NULLS) OVER (ROWS UNBOUNDED PRECEDING) AS heading
FROM source
QUALIFY {{heading}} IS NULL

-- name: headings_among_rows
-- Yields the same where other rows fill the column {{heading}} too. A heading is then a row with nothing beside it.
SELECT * EXCLUDE beside,
last_value(if(beside IS NULL, {{heading}}, NULL) IGNORE NULLS) OVER (ROWS UNBOUNDED PRECEDING) AS heading
FROM (SELECT *, coalesce(*COLUMNS(* EXCLUDE {{heading}})) AS beside FROM source)
QUALIFY beside IS NOT NULL

-- name: wide
-- Yields one row for each cell of some columns that holds something. A numbered column's name becomes its number.
SELECT * {% if are_numbered %}REPLACE (regexp_extract(header, $$\d+$$) AS header) {% endif %}FROM
(UNPIVOT source ON {{columns}} INTO NAME header VALUE cell)
WHERE {% if are_amounts %}regexp_matches(cell, $$[1-9]$$){% else %}cell <> $$NA$${% endif %}

-- name: slots
-- Yields one row for each filled group of numbered columns.
FROM (SELECT {{others}}, {{lists}} FROM source) WHERE {{event}} IS NOT NULL

-- name: listed
-- Yields one row for each value or record in the JSON arrays of a column.
SELECT * EXCLUDE ({{column}}), unnest(from_json({{column}}, {{structure}}), recursive := true)
{% if not are_records %}AS item {% endif %}FROM source

-- name: spade
-- Yields one row for each item of lines that hold a sequence, a time, a count and then the items.
SELECT field[1] AS sequence, field[2] AS time, unnest(field[4:]) AS event
FROM (SELECT regexp_split_to_array(trim(line), {{separator}}) AS field FROM source{% if has_header %} OFFSET 1{% endif %})
