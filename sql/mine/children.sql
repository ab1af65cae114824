-- Reads the {{extensions}} of a batch of {{nodes}}. Yields the promising children, in search order.
--
-- A child is promising if it may be high-utility itself, or else if one of its descendants may be. A descendant's
-- minimal starts are among the child's, so it has no more support, and it occurs only where the child's rest is not
-- empty. It is worth at most the EWU of those occurrences; the paper adds up the EWU of all.
-- These sums can count one occurrence at several of its ends, which errs upwards.
SELECT
    child, child // {{keys_per_node}} AS parent, utility, ewu, ends, rest_rows,
    (row_number() OVER search_order)::INTEGER AS node,
    (sum(ends + rest_rows) OVER search_order)::BIGINT - ends - rest_rows AS rows_before
FROM (
    SELECT
        child,
        sum(utility * ({% if has_filters %}may_be_first AND ewu IS NOT NULL{% else %}may_be_first{% endif %})::INTEGER) AS utility,
        sum(ewu * (({% if first_end_is_best %}may_be_first{% else %}true{% endif %}) AND ({% if is_tuned %}slot < last_slot{% else %}true{% endif %}))::INTEGER)
            AS ewu,
        count(*) AS ends,
        sum(last_slot - slot)::BIGINT AS rest_rows,
        ({% if has_filters %}sum(may_be_first::INTEGER) >= {{min_support}} AND count(ewu) > 0{% else %}true{% endif %}) AS passes_filters
    FROM ({{extensions}})
    GROUP BY child
)
WHERE greatest(utility, ewu) >= {{threshold}} AND passes_filters
    AND ({% if lost_nodes %}child // {{keys_per_node}} IN (SELECT node FROM {{nodes}}){% else %}true{% endif %})
WINDOW search_order AS (ORDER BY ({% if best_first %}-utility{% else %}child{% endif %}), child ROWS UNBOUNDED PRECEDING);
