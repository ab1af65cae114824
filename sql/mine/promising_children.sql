-- The EWU test. Reads the {{extensions}} of a batch of nodes. Yields the promising children.
--
-- A child is promising if it may be high-utility itself, or if one of its descendants may be. A descendant's minimal
-- starts are among the child's, so it has no more support, and it is worth no more than the child's EWU.
-- `first_utility` is NULL at an end that cannot be a minimal occurrence (see pruning/first_ends.sql).
-- The sums can still count an occurrence at several ends, which errs upwards. candidates.sql makes them exact.
SELECT *, parent_of(child) AS parent, event_of(child) AS event
FROM (
    SELECT
        child,
        total(first_utility) AS utility,
        total(gain(utility)) AS utility_at_all_ends,
        total_ewu(ewu) AS ewu,
        count(*) AS ends,
        total(last_slot - slot) AS rest_rows
    FROM {{extensions}}
    GROUP BY child
    HAVING count(first_utility) >= {{least_support}}
)
WHERE greatest(utility, ewu) >= {{threshold}};
