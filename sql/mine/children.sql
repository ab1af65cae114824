-- Reads the {{extensions}} of a batch of {{nodes}}. Yields the promising children, cut into batches.
--
-- A child is promising if it may be high-utility itself, or else if one of its descendants may be. A descendant's
-- minimal starts are among the child's, so it has no more support, and it occurs only where the child's rest is not
-- empty. It is worth at most the EWU of those occurrences; the paper adds up the EWU of all.
-- These sums can count one occurrence at several of its ends, which errs upwards.
WITH sums AS (
    SELECT
        parent, is_serial, event,
        sum(CASE WHEN may_be_first AND if_{{has_filters}}(ewu IS NOT NULL, true) THEN utility ELSE 0 END) AS utility,
        sum(CASE
            WHEN if_{{first_end_is_best}}(may_be_first, true) AND if_{{is_tuned}}(slot < last_slot, true) THEN ewu
        END) AS ewu,
        count(event) AS ends,
        sum(last_slot - slot)::BIGINT AS rest_rows,
        if_{{has_filters}}(count(CASE WHEN may_be_first THEN 1 END) >= {{min_support}} AND count(ewu) > 0, true)
            AS passes_filters
    FROM ({{extensions}})
    GROUP BY parent, is_serial, event
)
SELECT
    parent, is_serial, event, utility, ewu, ends, rest_rows,
    (row_number() OVER search_order)::INTEGER AS node,
    (sum(ends + rest_rows) OVER search_order)::BIGINT - ends - rest_rows AS rows_before
FROM sums
SEMI JOIN {{nodes}} ON node = parent
WHERE (utility >= {{threshold}} OR ewu >= {{threshold}}) AND ends > 0 AND passes_filters
WINDOW search_order AS (
    ORDER BY if_{{best_first}}(-utility - coalesce(ewu, 0), parent), event, is_serial, parent ROWS UNBOUNDED PRECEDING
);
