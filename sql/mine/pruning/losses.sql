-- Bounds where utilities have signs. A descendant keeps only some of a node's occurrences, and may shed just those that
-- lose. So each counts for no less than 0; but one at least is kept, so where all lose, the best of them is the bound.
-- A later end can be worth more than the first, so all ends count.

-- name: child_sums
-- Of the extensions that make one child. An end that may not be its occurrence's first counts as 0 if it loses.
sum(if(is_surely_first, utility, greatest(utility, 0)) * may_be_first::INTEGER) AS utility,
{% if is_last %}NULL::{{amount}}{% else %}
    sum(greatest(ewu, 0)) FILTER (slot < last_slot) + least(max(ewu), 0)
{% endif %} AS ewu

-- name: node_ewu
-- Of the ends of one node.
sum(greatest(ewu * is_first::INTEGER, 0){% if ewu_may_rise %} + ewu_rise{% endif %}) + least(max(ewu), 0)

-- name: gain
-- The most that a row of events can add: a descendant need not take a loss.
{% if has_losses %}greatest(utility, 0){% else %}utility{% endif %}
