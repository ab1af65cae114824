-- The queries that a load suggests. Each reads `source`, and is shown to the user on one line.

-- name: headings
-- Yields the rows of a report, each with the heading above it. A heading has nothing in the column {{detail}}.
SELECT *, last_value(if({{detail}} IS NULL, {{heading}}, NULL) IGNORE NULLS) OVER (ROWS UNBOUNDED PRECEDING) AS heading
FROM source
QUALIFY {{detail}} IS NOT NULL

-- name: wide
-- Yields one row for each cell of some columns. The name of a numbered column becomes its number.
{% if are_numbered %}SELECT * REPLACE (regexp_extract({{name}}, $$\d+$$) AS {{name}}) FROM ({% endif %}UNPIVOT source
ON {{columns}}
INTO NAME {{name}} VALUE {{value}}{% if are_numbered %}){% endif %}

-- name: listed
-- Yields one row for each value or record in the JSON arrays of a column.
SELECT * EXCLUDE ({{column}}), unnest(from_json({{column}}, {{structure}}), recursive := true)
{% if not are_records %}AS item {% endif %}FROM source

-- name: spade
-- Yields one row for each item of lines that hold a sequence, a time, a count and then the items.
SELECT field[1] AS sequence, field[2] AS time, unnest(field[4:]) AS event
FROM (SELECT regexp_split_to_array(trim(line), {{separator}}) AS field FROM source{% if has_header %} OFFSET 1{% endif %})
