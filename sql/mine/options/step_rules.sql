-- --min-gap, --max-gap, --adjacent and --without. Each time point has a range of points at which a next step may be
-- (see store/numbered_points.sql). It is worked out before any event is pruned, so pruning cannot change it.
--
-- The first fit of a step is no longer enough. With A at 1, B at 2 and 4, C at 6 and a greatest gap of 3, only the
-- second B leads on to C. So every end makes serial extensions, into the slots after its `skip`, up to its `stop`.
--
-- The bounds still hold, since they rest on two facts that the rules leave as they are. The ranges never move back, so
-- each fit of a step belongs to one start: the latest that can reach it. Hence a descendant's minimal starts are among
-- its ancestor's, and an instance serves a given step in one minimal occurrence at most. Three rules assume first fits
-- and are not used: later_ends, first_ends and lone_occurrences. Nor are a window's subsets a seed for top-k.

-- name: barred
-- Reads the snapshot. Yields the time points that have an event of --without.
SELECT point_id
FROM source_events
SEMI JOIN (FROM source_event_types WHERE list_contains({{without}}::VARCHAR[], event)) USING (event_id);

-- name: events
-- Reads events and {{windows}}. Yields the events with the range of their point as slots: after `next_skip`, up to
-- `next_stop`. `point_rest` is the utility after a row at its own point, and `later_rest` that of its window from the
-- start of that range on.
WITH ranges AS (
    SELECT
        point,
        (sum(events) OVER before_range)::INTEGER AS next_skip, (sum(events) OVER through_range)::INTEGER AS next_stop,
        sum(utility) OVER (ORDER BY point ROWS UNBOUNDED PRECEDING) AS through_point,
        sum(utility) OVER before_range AS through_skip
    FROM {{windows}}
    WINDOW
        before_range AS (ORDER BY point ROWS BETWEEN UNBOUNDED PRECEDING AND next_first - point - 1 FOLLOWING),
        through_range AS (ORDER BY point ROWS BETWEEN UNBOUNDED PRECEDING AND next_last - point FOLLOWING)
)
SELECT
    events.* REPLACE (
        greatest(point_end, least(last_slot, next_stop, lead(next_skip) OVER (PARTITION BY event ORDER BY point))) AS stop
    ),
    next_skip, next_stop, (through_point - running)::{{amount}} AS point_rest,
    greatest(horizon - through_skip, 0)::{{amount}} AS later_rest
FROM events
JOIN ranges USING (point);

-- name: on_events
SELECT *, next_skip AS skip, next_stop AS reach FROM {{rows}};

-- name: on_next_step
SELECT * REPLACE (skip AS slot) FROM {{rows}};

-- name: on_extensions
-- An end can grow by what is left at its own point. It can grow by more only if a next step fits into its window, and
-- then by nothing that comes too soon.
-- An earlier instance of the event may lie outside the range, so any extension may be the first of its start.
SELECT * REPLACE (
    least(ewu, utility::{{wide_amount}} + point_rest + if(next_skip < least(next_stop, last_slot), later_rest, 0))::{{amount}}
        AS ewu,
    true AS may_be_first, false AS from_first_end
)
FROM {{rows}};

-- name: on_members
-- Under `max`, the ranges of one start overlap, and the most valuable way to a slot counts.
SELECT * REPLACE (next_skip AS skip, next_stop AS reach)
FROM {{rows}}
{% if takes_best_fit %} QUALIFY row_number() OVER (PARTITION BY node, slot ORDER BY utility DESC) = 1 {% endif %};

-- name: on_ends
-- An end gives up what the next start can reach, which could never be minimal from here. Under `earliest` it also gives
-- up what the end before it has taken, so that each slot is reached once, by the earliest placement.
-- They still come backwards in time, as mo_sets.sql sorted them.
SELECT * EXCLUDE (next_start, taken) REPLACE (
    {% if not takes_best_fit %} greatest(skip, taken) AS skip, {% endif %}
    greatest(point_end, least(last_slot, reach, last_value(next_start IGNORE NULLS) OVER (ROWS UNBOUNDED PRECEDING))) AS stop
)
FROM (
    SELECT
        *, if(is_first, NULL, lead(reach) OVER ()) AS taken,
        CASE WHEN lag(node, 1, -1) OVER () <> node THEN {{never}} WHEN lag(start) OVER () <> start THEN lag(skip) OVER () END
            AS next_start
    FROM {{rows}}
);

-- name: projected
-- Reads a {{table}} whose {{column}} holds slots of the old rest of each {{node}}, and the new {{rest}} (see
-- pruning/projection.sql). Yields it with the slot of the last row that is kept at or before each.
SELECT own.* REPLACE (coalesce(rest.slot - 1, 0) AS {{column}})
FROM {{table}} own
ASOF LEFT JOIN (SELECT place, slot FROM {{rest}}) rest ON place_of({{node}}, own.{{column}}) < rest.place;
