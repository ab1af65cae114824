-- Reads {{occurrence_rests}}. Yields, for each node, the events that a high-utility descendant could still add,
-- keyed as in extensions.sql.
--
-- A descendant that adds an event occurs only where the rest holds that event, and is worth at most the EWU there.
-- One instance of the event for each occurrence is enough to count, unless its own utility is part of the bound.
SELECT child, count(*) AS rest_rows
FROM ({{occurrence_rests}})
GROUP BY child
HAVING count(*) >= {{min_support}}
    AND {{threshold}} <= sum(({% if limits_length %}within_length(ewu, so_far + utility, best_left, {{length}} + 1){% else %}ewu * (previous <= first_point)::INTEGER{% endif %}));
