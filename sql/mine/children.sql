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
        sum(utility * if_{{has_filters}}(may_be_first AND ewu IS NOT NULL, may_be_first)::INTEGER) AS utility,
        sum(ewu * (if_{{first_end_is_best}}(may_be_first, true) AND if_{{is_tuned}}(slot < last_slot, true))::INTEGER)
            AS ewu,
        count(*) AS ends,
        sum(last_slot - slot)::BIGINT AS rest_rows,
        if_{{has_filters}}(sum(may_be_first::INTEGER) >= {{min_support}} AND count(ewu) > 0, true) AS passes_filters
    FROM ({{extensions}})
    GROUP BY child
)
WHERE greatest(utility, ewu) >= {{threshold}} AND passes_filters
    AND if_{{lost_nodes}}(child // {{keys_per_node}} IN (SELECT node FROM {{nodes}}), true)
WINDOW search_order AS (ORDER BY if_{{best_first}}(-utility, child), child ROWS UNBOUNDED PRECEDING);
