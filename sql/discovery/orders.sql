-- The search for orders.

-- name: extensions
-- Reads room_sizes and the event_numbers of the {{whole}}, and counts what fills the rooms. Yields the best extensions
-- by an event that prefers one place of an episode to its other places. $places holds [place, episode, whether it may
-- be filled], and $present [episode, event] for the events that an episode has already.
WITH places AS (
    SELECT p[1] AS place, p[2] AS episode, p[3] = 1 AS is_allowed, 0 AS lowest FROM unnest($places::INTEGER[][]) given (p)
),
counted AS MATERIALIZED (
    FROM (
        SELECT *, sum(held) OVER (PARTITION BY episode, event) AS held_anywhere
        FROM ({% include 'tracing/room_counts:counted' %}) JOIN places USING (place)
    )
    WHERE held >= {{least_support}} AND is_allowed
),
sizes AS (SELECT * RENAME (place AS any_place) FROM {{tracer}}.room_sizes JOIN places USING (place)),
expecting AS (
    SELECT
        place, episode, event, held, utility, held_anywhere - held AS held_elsewhere,
        sum(if(any_place = place, chances, 0)) / 1e6 AS here, sum(if(any_place = place, 0, chances)) / 1e6 AS elsewhere
    FROM (
        SELECT *, (1e6 * rooms * (1 - pow(1 - instances / {{instances}}, slots / rooms)))::BIGINT AS chances
        FROM counted
        JOIN (SELECT number AS event, instances FROM {{whole}}.event_numbers) USING (event)
        JOIN (SELECT episode, any_place, rooms, slots FROM sizes) USING (episode)
    )
    GROUP BY ALL
),
rivalled AS (
    SELECT
        place, event, held, utility,
        CASE
            -- `rival` is the count to beat. For a pair, it is the count on the other side: the support of the swap.
            WHEN {{makes_pairs}} AND own.event IS NULL THEN held_elsewhere
            -- A minimal occurrence seldom has one of its own events between its steps, so for such an event the other
            -- places are no fair comparison. It must beat chance instead.
            WHEN own.event IS NOT NULL THEN here
            -- The count that the event would have here if it had the same lift here as at the other places.
            ELSE here * (held_elsewhere + 1) / (elsewhere + 1)
        END AS rival
    FROM expecting
    LEFT JOIN (SELECT p[1] AS episode, p[2] AS event FROM unnest($present::INTEGER[][]) given (p)) own
        USING (episode, event)
),
judged AS (
    SELECT
        *, held - rival AS lead, abs(utility) * (1 - rival / held) AS worth,
        lead * abs(lead) / 2 / (held + rival) AS evidence
    FROM rivalled
)
SELECT place, event, held, worth, evidence
FROM judged
WHERE evidence >= $least_evidence
-- The best by each of the two measures that discovery/orders/growth.py chooses by.
QUALIFY least(
    row_number() OVER (ORDER BY evidence >= $needed DESC, worth DESC, place, event),
    row_number() OVER (ORDER BY evidence DESC, place, event)
) <= {{most}};

-- name: no_discounts
-- Yields the columns of discounts: the weight that the picks have left to each instance that they hold.
SELECT 0 AS point, 0 AS event, 0 AS weight LIMIT 0;

-- name: weights
-- Reads a batch of {{instances}}, and the discounts of the {{whole}}. Yields each occurrence with the lowest weight of
-- its instances.
SELECT episode, start, min(coalesce(weight, {{full_weight}})) AS weight
FROM ({{instances}}) LEFT JOIN {{whole}}.discounts USING (point, event)
GROUP BY episode, start;

-- name: picked
-- Reads the {{instances}} of a pick. Yields each once.
SELECT DISTINCT point, event FROM ({{instances}});

-- name: current_discounts
-- Reads discounts. Yields a copy of them.
FROM {{tracer}}.discounts;

-- name: discounts
-- Reads discounts_before and picked. Yields the new discounts: the weight of each of the pick's instances is
-- multiplied by $factor.
SELECT
    point, event,
    (coalesce(weight, {{full_weight}}) * if(is_picked, $factor, 1))::INTEGER AS weight
FROM {{tracer}}.discounts_before
FULL JOIN (SELECT *, true AS is_picked FROM {{tracer}}.picked) USING (point, event);
