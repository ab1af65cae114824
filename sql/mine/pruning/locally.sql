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
            ORDER BY {{origin}} + slot
        )
    )
)
SELECT
    node, node::BIGINT * {{keys_per_node}} AS node_key, slot, stop, opens_chain, chains.*
    {% if min_sequences > 1 %}, sequence{% endif %}
FROM chained
JOIN (
    SELECT
        chain,
        greatest(max(ewu), 0)::{{amount}} AS weight,
        greatest(max(utility), 0) AS so_far,
        sum(is_first::INTEGER)::INTEGER AS occurrences,
        {% if limits_length %}
            least(greatest(max(but_one), 0), weight)::{{amount}} AS but_one
        {% else %}
            if(occurrences = 1, min(point), {{never}}) AS since
        {% endif %}
    FROM chained
    GROUP BY chain
) chains USING (chain);

-- name: rests
-- Reads {{segments_by_slot}} and their {{rest}}. Yields each node with each row of its rests, keyed as in
-- concatenation.sql.
(
    SELECT node_key + event_key AS child, segment.* EXCLUDE (slot), rest.*
        {% if not limits_length %}, previous <= since AS counts{% endif %}
    FROM {{segments_by_slot}} segment
    JOIN (
        SELECT
            slot, point, event, utility, previous, 2 * event::BIGINT AS event_key
            {% if requires_events %}, meets, ahead{% endif %}
        FROM {{rest}}
    ) rest ON rest.slot = later_slot
)

-- name: promising
-- Reads those {{rests}}, and the {{nodes}}. Yields the events whose instances are many and heavy enough: a descendant
-- that adds an event occurs only where the rest holds it. Under a length limit an instance's own utility is part of
-- the bound, so every instance counts.
SELECT
    child, (child // {{keys_per_node}})::INTEGER AS node, count(*) AS rest_rows
    {% if limits_length %}
        , sum({% include "mine/pruning/losses:gain" %}) AS gain
    {% else %}
        , sum({% include "mine/pruning/losses:gain" %}::{{wide_amount}} * occurrences) AS remaining
    {% endif %}
FROM {{rests}}
GROUP BY child
HAVING count(*) >= {{least_support}}
    AND {{threshold}} <= sum({% if limits_length %}
        least(weight, but_one + {% include "mine/pruning/losses:gain" %})
    {% else %}
        weight * counts::INTEGER
    {% endif %})
    {% if counts_sequences %}AND count(DISTINCT sequence) >= {{min_sequences}}{% endif %}
    {% if no_repeat %}AND child // 2 NOT IN ({% include "mine/pruning/filters:used_events" %}){% endif %};

-- name: of_promising_nodes
-- Reads the {{promising}} events and the {{ends}}. Yields the events of those nodes whose EWU would still reach the
-- threshold with no others. An instance is taken to lie in the rests of all occurrences of its chain.
SELECT * FROM {{promising}}
WHERE node IN (
    SELECT node
    FROM (SELECT node, sum(remaining) AS remaining FROM {{promising}} GROUP BY node)
    JOIN (SELECT node, sum({% include "mine/pruning/losses:gain" %}) AS so_far FROM {{ends}} GROUP BY node) USING (node)
    WHERE so_far + remaining >= {{threshold}}
);

-- name: kept
-- Reads {{rests}}. Yields the rows of the {{promising}} events.
SELECT
    rests.child, node, chain, slot, point, event, utility, previous
    {% if not limits_length %}, counts{% endif %}
    {% if requires_events %}, meets, ahead{% endif %}
    {% if min_sequences > 1 %}, sequence{% endif %}
FROM {{rests}} rests
-- Negated as in mo_sets.sql.
JOIN (SELECT child FROM {{promising}}) promising ON -rests.child = -promising.child;

-- name: reweighed
-- Reads the {{kept}} rows and their {{segments}}. Yields them as rests again, in lighter chains: no occurrence can add
-- more than all that its chain has left.
(
    SELECT kept.*, chains.* EXCLUDE (chain)
    FROM {{kept}} kept
    JOIN (
        SELECT
            chain, least(weight, so_far + remaining)::{{amount}} AS weight,
            {% if limits_length %}but_one{% else %}occurrences{% endif %}
        FROM {{segments}}
        JOIN (
            SELECT chain, sum({% include "mine/pruning/losses:gain" %}) AS remaining FROM {{kept}} GROUP BY chain
        ) USING (chain)
        WHERE opens_chain
    ) chains USING (chain)
)

-- name: sizes
-- Reads {{segments}} and the {{promising}} events. Yields the number of rows in the rests, and of those events.
SELECT sum(stop - slot), (SELECT sum(rest_rows) FROM {{promising}}) FROM {{segments}};
