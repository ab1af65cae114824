-- What a later end adds lies in the first end's rest, so as a rule the first end has the highest EWU of its start, and
-- the others need not be added up. `first_end_is_best` in refinements.py lists the exceptions.

-- name: only
-- Reads {{extensions}}. Yields those that may be first ends, for the EWU test.
SELECT *, utility AS first_utility FROM {{extensions}} WHERE may_be_first;

-- name: with_later_ones
-- Reads {{extensions}}. Yields them all for the EWU test, where the rule does not hold.
SELECT *, CASE WHEN may_be_first THEN utility END AS first_utility FROM {{extensions}};

-- name: best_of_each_start
-- Reads {{ends}}. Yields the minimal occurrences, each with the highest EWU that any end of its start has.
SELECT node, total(utility * is_first::INTEGER) AS utility, max(ewu) AS ewu FROM {{ends}} GROUP BY node, start;
