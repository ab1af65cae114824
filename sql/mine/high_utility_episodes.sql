-- The HUEs. Reads a batch of {{nodes}} and their {{ends}}. Yields those that reach the threshold and pass the filters,
-- as rows of found.
WITH passing AS (
    FROM {{nodes}}
    WHERE utility >= {{threshold}} AND missing = 0
        {% if closed %}AND is_closed AND len(path) >= {{min_length}}{% endif %}
)
{% if has_sequences and min_sequences == 1 %}
-- Counted only here, where few nodes are left, unless a filter needed it before.
SELECT path, len(path), utility, support, counted.sequences, prefixes
FROM (
    SELECT node, count(DISTINCT sequence) AS sequences FROM {{ends}} SEMI JOIN passing USING (node) GROUP BY node
) counted
JOIN passing USING (node)
{% else %}
SELECT path, len(path), utility, support, sequences, prefixes FROM passing
{% endif %};
