-- Reads the {{extensions}} of a batch of nodes. Yields the ends of one {{batch}} of their children: the moSets.
--
-- Which ends make serial extensions depends on what a middle step is worth. By `earliest`, only the first does, up
-- to the first end of the next occurrence. By `max`, each does up to the next end, from the best utility so far.
-- Our EWU of an occurrence is the best of any of its ends. The paper's is that of the first.
SELECT
    node, start, slot, last_slot, horizon, point, extension.utility,
    ({% if takes_best_end %}max(extension.ewu) OVER this_occurrence{% else %}extension.ewu{% endif %}) AS ewu,
    ({% if limits_length %}peak{% else %}NULL{% endif %}) AS peak,
    missing,
    ({% if one_end_each %}true{% else %}point = min(point) OVER this_occurrence{% endif %}) AS is_first,
    ({% if one_end_each %}{{never}}{% else %}({% if best_fit %}lead(point, 1, {{never}}) OVER (PARTITION BY node ORDER BY point){% else %}CASE WHEN is_first THEN coalesce(min(point) OVER next_occurrence, {{never}}) ELSE point END{% endif %}){% endif %}) AS until,
    ({% if best_fit %}max(extension.utility) OVER (PARTITION BY node, start ORDER BY point){% else %}NULL{% endif %}) AS best_utility
FROM ({{extensions}}) extension
JOIN {{batch}} batch ON -extension.child = -batch.child  -- negated as in kept.sql
-- By `earliest`, a later end serves only simultaneous extensions, so it needs an event after it at its time point.
WHERE ({% if needs_later_ends %}may_be_first OR NOT closes_point{% else %}may_be_first{% endif %})
WINDOW
    this_occurrence AS (PARTITION BY node ORDER BY start RANGE CURRENT ROW),
    next_occurrence AS (PARTITION BY node ORDER BY start GROUPS BETWEEN 1 FOLLOWING AND 1 FOLLOWING);
