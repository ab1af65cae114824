-- Finds, for each node, the events that a high-utility descendant could still add.

-- name: segments
-- Reads {{ends}}. Yields ranges that hold each slot of a node's rests once, however much those overlap.
--
-- Occurrences whose rests overlap form a chain. An instance of an event serves one occurrence of a descendant at most
-- (see globally.sql), and that grows from an occurrence of the chain: so it weighs the chain's best EWU. In a chain of
-- one occurrence, only the first instance `since` its start need count. `but_one` is the bound under a length limit,
-- with room left for one more event.
WITH chained AS MATERIALIZED (
    SELECT *, count(CASE WHEN opens_chain THEN true END) OVER (ROWS UNBOUNDED PRECEDING)::INTEGER AS chain
    FROM (
        SELECT
            * EXCLUDE (last_slot),
            lag(node, 1, -1) OVER () <> node OR lag(last_slot) OVER () <= slot AS opens_chain,
            if(lead(node) OVER () = node, least(last_slot, lead(slot) OVER ()), last_slot) AS stop
        FROM (
            SELECT
                node, slot, last_slot, point, is_first, ewu, utility
                {% if limits_length %}
                    , utility + peak::{{wide_amount}} * {{max_length - length - 1}} AS but_one
                {% endif %}
                {% if min_sequences > 1 %}, sequence{% endif %}
            FROM {{ends}}
            WHERE slot < last_slot
            ORDER BY place_of(node, slot)
        )
    )
)
SELECT
    node, child_key(node, false, 0) AS first_child, slot, stop, opens_chain, chains.*
    {% if min_sequences > 1 %}, sequence{% endif %}
FROM chained
JOIN (
    SELECT
        chain,
        greatest(max(ewu), 0)::{{amount}} AS weight,
        greatest(max(utility), 0) AS so_far,
        sum(is_first::INTEGER)::INTEGER AS occurrences,
        if(occurrences = 1, min(point), {{never}}) AS since
        {% if limits_length %}, least(greatest(max(but_one), 0), weight)::{{amount}} AS but_one{% endif %}
    FROM chained
    GROUP BY chain
) chains USING (chain);

-- name: rests
-- Reads {{segments_by_slot}} and their {{rest}}. Yields each node with each row of its rests. `child` stands for the
-- node and the event.
SELECT first_child + event AS child, segment.* EXCLUDE (slot), rest.*, previous <= since AS counts
FROM {{segments_by_slot}} segment
JOIN (SELECT slot, point, event, utility, previous {{more_of_rest}} FROM {{rest}}) rest ON rest.slot = later_slot;

-- name: promising
-- Reads those {{rests}}. Yields the events whose instances are many and heavy enough: a descendant that adds an event
-- occurs only where the rest holds it. Under a length limit an instance's own utility is part of the bound, so every
-- instance counts.
SELECT
    child, parent_of(child) AS node, event_of(child) AS event, count(*) AS rest_rows,
    total(gain(utility){% if not limits_length %}::{{wide_amount}} * occurrences{% endif %}) AS gain
FROM {{rests}}
GROUP BY child
HAVING count(*) >= {{least_support}}
    AND {{threshold}} <= total(
        {% if limits_length %}least(weight, but_one + gain(utility)){% else %}weight * counts::INTEGER{% endif %}
    )
    {% if counts_sequences %}AND count(DISTINCT sequence) >= {{min_sequences}}{% endif %};

-- name: of_promising_nodes
-- Reads the {{promising}} events and the {{ends}}. Yields the events of those nodes whose EWU would still reach the
-- threshold with no others. An instance is taken to lie in the rests of all occurrences of its chain.
SELECT * FROM {{promising}}
WHERE node IN (
    SELECT node
    FROM (SELECT node, sum(gain) AS remaining FROM {{promising}} GROUP BY node)
    JOIN (SELECT node, sum(gain(utility)) AS so_far FROM {{ends}} GROUP BY node) USING (node)
    WHERE so_far + remaining >= {{threshold}}
);

-- name: kept
-- Reads {{rests}}. Yields the rows of the {{promising}} events.
SELECT
    rests.child, node, chain, slot, point, event, utility, previous, counts {{more_of_rest}}
    {% if min_sequences > 1 %}, sequence{% endif %}
FROM {{rests}} rests
-- Negated as in walk/batches.sql.
JOIN (SELECT child FROM {{promising}}) promising ON -rests.child = -promising.child;

-- name: reweighed
-- Reads the {{kept}} rows and their {{segments}}. Yields them as rests again, in lighter chains: no occurrence can add
-- more than all that its chain has left.
SELECT kept.*, chains.* EXCLUDE (chain)
FROM {{kept}} kept
JOIN (
    SELECT
        chain, least(weight, so_far + remaining)::{{amount}} AS weight, occurrences
        {% if limits_length %}, but_one{% endif %}
    FROM {{segments}}
    JOIN (SELECT chain, sum(gain(utility)) AS remaining FROM {{kept}} GROUP BY chain) USING (chain)
    WHERE opens_chain
) chains USING (chain);

-- name: sizes
-- Reads {{segments}} and the {{promising}} events. Yields the number of rows in the rests, and of those events.
SELECT sum(stop - slot), (SELECT sum(rest_rows) FROM {{promising}}) FROM {{segments}};
