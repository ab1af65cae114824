-- The EWU test. Reads the {{extensions}} of a batch of {{nodes}}. Yields the promising children, in search order.
--
-- A child is promising if it may be high-utility itself, or else if one of its descendants may be. A descendant's
-- minimal starts are among the child's, so it has no more support, and it occurs only where the child's rest is not
-- empty. It is worth at most the EWU of those occurrences; the paper adds up the EWU of all.
-- These sums can count one occurrence at several of its ends, which errs upwards.
-- Under a length limit, local pruning may have left the best gains of the nodes (see pruning/length.sql).
WITH weighed AS (
    SELECT
        child,
        {% if has_losses %}
            {% include "mine/pruning/losses:child_sums" %},
        {% else %}
            sum(utility{% if not first_end_is_best %} * may_be_first::INTEGER{% endif %}) AS utility,
            {% if is_last %}NULL::{{amount}}
            {% else %}sum(ewu{% if is_tuned %} * (slot < last_slot)::INTEGER{% endif %})
            {% endif %} AS ewu,
        {% endif %}
        {% if best_gains %}sum(greatest(utility, 0)) AS utility_at_all_ends,{% endif %}
        count(*) AS ends,
        {% if is_last %}0{% else %}least(sum(last_slot - slot)::BIGINT, {{rest_size}}){% endif %} AS rest_rows
    FROM ({{extensions}}) extension
    WHERE true
        {% if first_end_is_best %}AND may_be_first{% endif %}
        {% if filters_ends %}AND extension.ewu IS NOT NULL{% endif %}
    GROUP BY child
    HAVING {% if first_end_is_best %}count(*){% else %}sum(may_be_first::INTEGER){% endif %} >= {{least_support}}
)
SELECT
    child, child // {{keys_per_node}} AS parent, utility, ewu, ends, rest_rows,
    (row_number() OVER (ORDER BY {% if best_first %}-utility, {% endif %}child))::INTEGER AS node
FROM {% if best_gains %}({% include "mine/pruning/length:children" %}){% else %}weighed{% endif %}
WHERE {% if length < min_length and not closed %}ewu{% else %}greatest(utility, ewu){% endif %} >= {{threshold}}
    {% if no_repeat %}AND child // 2 NOT IN ({% include "mine/pruning/filters:used_events" %}){% endif %}
    {% if closed %}AND child NOT IN ({% include "mine/pruning/closed:in_last_step" %}){% endif %};
