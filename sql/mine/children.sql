-- Reads the {{extensions}} of a batch of {{nodes}}. Yields the promising children, cut into batches.
--
-- No descendant of a child is worth more than the child's EWU, and none has more support, because its minimal
-- starts are among the child's. These sums can count an occurrence at several of its ends, which errs upwards.
WITH promising AS (
    SELECT
        parent, is_serial, event,
        sum(CASE WHEN may_be_first OR NOT {{first_end_is_best}} THEN ewu END) AS total_ewu,
        sum(CASE WHEN may_be_first THEN so_far END) AS utility,
        count(*) AS ends,
        sum(last_slot - slot) AS rest_rows
    FROM ({{extensions}})
    GROUP BY parent, is_serial, event
    HAVING total_ewu >= {{threshold}} AND ({{min_support}} = 1 OR count_if(may_be_first) >= {{min_support}})
)
SELECT
    *,
    (row_number() OVER search_order)::INTEGER AS node,
    (sum(ends + rest_rows) OVER search_order - ends - rest_rows)::BIGINT // {{batch_rows}} AS batch
FROM promising
SEMI JOIN {{nodes}} ON node = parent
WINDOW search_order AS (
    ORDER BY CASE WHEN {{best_first}} THEN utility + total_ewu END DESC, parent, event, is_serial
    ROWS UNBOUNDED PRECEDING
);
