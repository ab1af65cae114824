-- Every way to add one event to one end of a node.
--
-- An end is a time at which a node's last step fits, for one minimal start; the first is the minimal occurrence.
-- Its rest is the slots after its own, up to last_slot. Their utility is horizon - running.
-- `child` is one number for the node, the event and the kind of extension, because DuckDB groups and joins fastest
-- on one: node * keys_per_node + 2 * event, plus 1 if it is serial.

-- name: ranges
-- Reads {{ends}}. Yields the slots from which each takes its next event, and what the extensions inherit.
--
-- I-Concatenation takes an event of the end's own time point. Every end does so: A -> {B, C} can be minimal where
-- A -> B is not, which the paper's Algorithm 2 misses.
-- S-Concatenation takes a later event, up to the end's `stop`. What comes after that can be reached from the next
-- occurrence too, which starts later, so it could never be minimal from here.
(
    {% if not serial_only %}
    SELECT * REPLACE (point_end AS stop), node::BIGINT * {{keys_per_node}} AS node_key FROM {{ends}}
    UNION ALL
    {% endif %}
    SELECT
        * REPLACE (
            point_end AS slot
            {% if best_fit %}, best_utility AS utility{% endif %}
            {% if requires_events %}, missing | {{required_last}} AS missing{% endif %}
            {% if closed %}, earlier_steps || [{% if best_fit %}first_{% endif %}point] AS earlier_steps{% endif %}
        ),
        node::BIGINT * {{keys_per_node}} + 1 AS node_key
    FROM {{ends}}
)

-- name: extensions
-- Reads those {{ranges_by_slot}} and their {{rest}}. Yields each with each of its events.
SELECT *, {% include "mine/pruning/filters:ewu" %} AS ewu
FROM (
    SELECT
        ends.node_key + rest.event_key AS child, ends.utility + rest.utility AS utility,
        ends.start, ends.last_slot, ends.horizon, ends.later_slot AS slot, rest.point, rest.point_end, rest.running,
        {% if best_fit %}
            true AS may_be_first, false AS is_surely_first
        {% else %}
            -- False where an earlier instance of this event is sure to give the child's first end.
            rest.previous <= ends.point AS may_be_first
            {% if has_losses %}, may_be_first AND ends.is_first AS is_surely_first{% endif %}
        {% endif %}
        {% if limits_length %}, ends.peak{% endif %}
        {% if has_sequences %}, ends.sequence{% endif %}
        {% if requires_events %}, ends.missing & ~rest.meets AS missing, rest.ahead{% endif %}
        {% if closed %}, ends.earlier_steps{% endif %}
        {% if not is_tuned %}, rest.overlap, rest.utility AS event_utility, ends.ewu AS parent_ewu{% endif %}
    FROM {{ranges_by_slot}} ends
    JOIN (SELECT *, 2 * event::BIGINT AS event_key FROM {{rest}}) rest ON rest.slot = ends.later_slot
);
