-- The moSets: for each minimal start of a node, every end (see concatenation.sql).

-- name: columns
-- What an end keeps of the extension that it was.
node, start, slot, last_slot, horizon, point, point_end, extension.utility, extension.ewu
{% if limits_length %}, peak{% endif %}
{% if has_sequences %}, sequence{% endif %}
{% if requires_events %}, missing{% endif %}
{% if closed %}, earlier_steps{% endif %}

-- name: of_children
-- Reads the {{extensions}} of a batch of nodes. Yields the ends of one {{batch}} of their children.
--
-- Which ends make serial extensions depends on what a middle step is worth. By `earliest`, only the first does, up to
-- the first end of the next occurrence. By `max`, each does up to the next end, from the best utility so far.
-- No two ends of a node share a time point, so one sort by place (see walk/slots.sql:origin) puts them in order. They
-- are then read backwards, and windows without an order of their own stream along.
-- Where a later end's EWU may exceed that of the end before it, `ewu_rise` says by how much. The first end's EWU and
-- the rises add up to no less than the best end's.
WITH ends AS (
    SELECT
        {% include "mine/mo_sets:columns" %}
        {% if best_fit %}
            , max(extension.utility) OVER so_far AS best_utility, min(point) OVER so_far AS first_point
        {% endif %}
    FROM ({{extensions}}) extension
    -- Negated, or DuckDB turns the keys' range into a filter inside the join with the rest, which makes that slow.
    JOIN {{batch}} batch ON -extension.child = -batch.child
    -- By `earliest`, a later end serves only simultaneous extensions, so it needs an event after it at its time point.
    {% if best_fit %}
        WINDOW so_far AS (PARTITION BY node, start ORDER BY point)
    {% else %}
        WHERE may_be_first{% if needs_later_ends %} OR slot < point_end{% endif %}
    {% endif %}
)
SELECT
    * EXCLUDE (is_last, next_end, earlier_ewu),
    least(last_slot, {% if best_fit %}
        next_end
    {% else %}
        if(is_first, last_value(if(is_last, next_end, NULL) IGNORE NULLS) OVER (ROWS UNBOUNDED PRECEDING), point_end)
    {% endif %}) AS stop
    {% if ewu_may_rise %}, if(is_first, 0, greatest(ewu - greatest(earlier_ewu, 0), 0)) AS ewu_rise{% endif %}
FROM (
    SELECT
        *,
        lead(node, 1, -1) OVER () <> node OR lead(start, 1, 0) OVER () <> start AS is_first,
        lag(node, 1, -1) OVER () <> node OR lag(start, 1, 0) OVER () <> start AS is_last,
        if(lag(node, 1, -1) OVER () = node, lag(point_end) OVER (), {{never}}) AS next_end,
        {% if ewu_may_rise %}lead(ewu) OVER (){% else %}NULL{% endif %} AS earlier_ewu
    FROM (FROM ends ORDER BY {{origin}} + slot DESC)
);
