-- How filters cut the search short.

-- name: ewu
-- The {{ewu}} of an extension, within the length limit; or NULL where nothing grown from it can pass the filters,
-- because too few events are left or a required one is not. A closed episode may be longer than its depth says.
{% if filters_ends %}CASE WHEN true
    {% if length < min_length and not closed %}AND {{length}} + last_slot - slot >= {{min_length}}{% endif %}
    {% if requires_events %}AND missing & ~ahead = 0{% endif %}
THEN {% endif %}
{% if limits_length %}{% include "mine/pruning/length:ewu" %}{% else %}{{ewu}}{% endif %}
{% if filters_ends %}END{% endif %}

-- name: used_events
-- Reads {{nodes}}. Yields the events that each holds, keyed as half a `child` (see concatenation.sql).
SELECT node::BIGINT * ({{keys_per_node}} // 2) + unnest(path) FROM {{nodes}}
