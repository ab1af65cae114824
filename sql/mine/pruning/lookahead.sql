-- Lowers the EWU of children by looking at their rests, before a moSet is sorted and stored for any of them.
--
-- An occurrence of a descendant grows from one end of the child, and takes its further events from that end's rest.
-- So a descendant that adds an event is worth at most that event's `weight`: the EWU of the ends whose rests hold it.
-- Now take the lightest event that a descendant adds. The descendant occurs only at the ends that hold it, and adds
-- nothing lighter. So it is also worth at most the utility of those ends, plus all that the rests hold of that event
-- and of heavier ones.
--
-- The sums are in floating point, which is faster. No term is negative and each is raised by a millionth, which is
-- more than rounding can lose in 2^31 additions.

-- name: doubtful
-- Reads promising {{children}}. Yields those that are worth a look. One that may be high-utility is visited anyway,
-- one far above the threshold will stay promising, and long rests would be read many times over where they overlap.
SELECT * FROM {{children}}
WHERE utility < {{threshold}} AND ewu < {{hopeless_ewu}}
    AND all_rest_rows BETWEEN {{short_rest}} * ends AND {{long_rest}} * ends;

-- name: ends
-- Reads the {{extensions}} that make those children. Yields the ones from which anything of value can grow.
-- `first_key` plus an event stands for the child and that event.
SELECT
    node::{{key_type}} * {{event_count}} AS first_key, slot, last_slot AS stop, point,
    gain(utility)::DOUBLE * 1.000001 AS so_far, ewu::DOUBLE * 1.000001 AS ewu
FROM {{extensions}}
WHERE slot < last_slot AND ewu > 0;

-- name: rests
-- Reads those {{ends_by_slot}} and their {{rest}}. Yields each end with each row of its rest.
SELECT ends.*, event, gain, (previous <= point)::DOUBLE AS is_first_instance
FROM {{ends_by_slot}} ends
JOIN (SELECT slot, event, gain(utility)::DOUBLE * 1.000001 AS gain, previous FROM {{rest}}) rest
    ON rest.slot = later_slot;

-- name: bounds
-- Reads those {{rests}}. Yields the children that may have a high-utility descendant: the most that one can be worth,
-- and the first in the event order of the events that it could add.
WITH weighed AS (
    SELECT
        first_key + event AS key, sum(ewu * is_first_instance) AS weight,
        sum(so_far * is_first_instance) AS so_far, sum(gain) AS gain
    FROM {{rests}}
    GROUP BY key
    HAVING weight >= {{threshold}}
),
as_lightest AS (
    SELECT
        key // {{event_count}} AS node,
        min(key % {{event_count}}) OVER heavier AS first_event,
        least(
            weight,
            so_far + sum(gain) OVER heavier,
            so_far + gain + max(gain) OVER heavier * {{max_length - length - 1}}
        ) AS bound
    FROM weighed
    WINDOW heavier AS (PARTITION BY node ORDER BY weight DESC)
)
SELECT node, max(bound) AS bound, min(first_event) AS first_event
FROM as_lightest
WHERE bound >= {{threshold}}
GROUP BY node;

-- name: ends_left
-- Reads {{ends}} and their {{bounds}}. Yields the ends of those children, numbered.
SELECT first_key, slot, stop, point, so_far, ewu, first_event, (row_number() OVER ())::INTEGER AS end_id
FROM {{ends}}
JOIN (SELECT node * {{event_count}} AS first_key, first_event FROM {{bounds}}) USING (first_key);

-- name: lighter_ends
-- Reads those {{ends}} and their {{rests}}. Yields them with an EWU that leaves out the events before the first.
SELECT first_key, slot, stop, point, so_far, least(ewu, so_far + remaining) AS ewu
FROM {{ends}}
JOIN (
    SELECT end_id, sum(gain * (event >= first_event)::DOUBLE) AS remaining FROM {{rests}} GROUP BY end_id
) USING (end_id);

-- name: size
-- Reads {{children}}. Yields the number of ends, and of rows in the rests, of some {{nodes}}.
SELECT coalesce(sum(ends), 0), coalesce(sum(all_rest_rows), 0) FROM {{children}} SEMI JOIN {{nodes}} USING (node);

-- name: children
-- Reads {{children}}, the {{doubtful}} ones, and their {{bounds}}. Yields those that are still promising.
SELECT children.* REPLACE (least(ewu, ceil(bound)::HUGEINT) AS ewu, all_rest_rows AS rest_rows)
FROM {{children}} children
LEFT JOIN {{bounds}} USING (node)
WHERE bound IS NOT NULL OR node NOT IN (SELECT node FROM {{doubtful}});
