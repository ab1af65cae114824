-- Labels as a column of a {{table}}.

-- name: texts
-- Reads the {{table}}. Yields the different texts of one {{column}}.
SELECT DISTINCT {{column}} FROM {{table}};

-- name: with_column
-- Reads the {{table}}, and some {{texts}} with their labelled forms as JSON. Yields its rows in order, with those forms.
SELECT own.*, labelled.value ->> '$' AS {{name}}
FROM {{table}} own
LEFT JOIN json_each({{texts}}) labelled ON labelled.key = own.{{column}}
ORDER BY own.rowid;
