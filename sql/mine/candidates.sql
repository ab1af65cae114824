-- Reads the {{ends}} of a {{batch}} of children, and their {{parents}}. Yields the candidates among them, with exact
-- utility, support and number of sequences, and with each occurrence counted once in the EWU.
-- `path` lists an episode's events. `prefixes` has the length and support of what comes before each step.
SELECT
    child.node, sums.utility, sums.support, sums.sequences, sums.missing,
    parent.path || [event] AS path,
    -- A serial extension closes the parent's last step.
    if(is_serial, prefixes || [{'length': len(parent.path)::INTEGER, 'support': parent.support}], prefixes) AS prefixes
FROM (
    SELECT node, parent, child % 2 = 1 AS is_serial, (child % {{keys_per_node}} // 2)::INTEGER AS event FROM {{batch}}
) child
JOIN (
    SELECT
        node,
        sum(utility * is_first::INTEGER) AS utility,
        sum(is_first::INTEGER)::BIGINT AS support,
        {% if min_sequences > 1 %}count(DISTINCT sequence){% else %}1{% endif %} AS sequences,
        {% if requires_events %}any_value(missing){% else %}0{% endif %} AS missing,
        {% if has_losses %}
            {% include "mine/pruning/losses:node_ewu" %}
        {% elif is_tuned %}
            sum(ewu * (is_first AND slot < last_slot)::INTEGER)
            {% if ewu_may_rise %}+ sum(ewu_rise * (slot < last_slot)::INTEGER){% endif %}
        {% else %}
            sum(ewu{% if first_end_is_best %} * is_first::INTEGER{% endif %})
        {% endif %} AS ewu
    FROM {{ends}}
    GROUP BY node
) sums ON sums.node = child.node
JOIN {{parents}} parent ON parent.node = child.parent
-- A descendant's minimal starts are among the node's, so it has no more support and no more sequences.
WHERE greatest(sums.utility, sums.ewu) >= {{threshold}}
    AND sums.support >= {{min_support}} AND sums.sequences >= {{min_sequences}};
