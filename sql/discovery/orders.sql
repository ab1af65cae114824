-- The search for orders.

-- name: extensions
-- Reads what was {{counted}} at a batch of places, {{room_sizes}} and {{ranked_events}}. Yields the best extensions
-- by an event that prefers one place of an episode to its other places. $places holds [place, episode, whether it may
-- be filled], and $present [episode, event] for the events that an episode has already.
WITH places AS (
    SELECT p[1] AS place, p[2] AS episode, p[3] = 1 AS is_allowed FROM unnest($places::INTEGER[][]) given (p)
),
counted AS MATERIALIZED (
    FROM (
        SELECT *, sum(held) OVER (PARTITION BY episode, rank) AS held_anywhere
        FROM {{counted}} JOIN places USING (place)
    )
    WHERE held >= {{least_support}} AND is_allowed
),
sizes AS (SELECT * RENAME (place AS any_place) FROM {{room_sizes}} JOIN places USING (place)),
expecting AS (
    SELECT
        place, episode, event, held, utility, held_anywhere - held AS held_elsewhere,
        sum(if(any_place = place, chances, 0)) / 1e6 AS here, sum(if(any_place = place, 0, chances)) / 1e6 AS elsewhere
    FROM (
        SELECT *, (1e6 * rooms * (1 - pow(1 - instances / {{instances}}, slots / rooms)))::BIGINT AS chances
        FROM counted
        JOIN {{ranked_events}} USING (rank)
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
-- The best by each of the two measures that discovery/orders/growth.py chooses by.
QUALIFY least(
    row_number() OVER (ORDER BY evidence >= $needed DESC, worth DESC, place, event),
    row_number() OVER (ORDER BY evidence DESC, place, event)
) <= {{most}};

-- name: discounts
-- Reads a shard's kept_instances. Yields the weight that the picks leave to each instance that they hold: the product of
-- their factors. $factors holds [episode, its factor as a weight].
SELECT
    instance,
    list_reduce(list_sort(list(factor)), lambda weight, next: weight * next // {{full_weight}}) AS weight
FROM (
    SELECT DISTINCT episode, instance, f[2] AS factor
    FROM {{shard}}.kept_instances JOIN unnest($factors::INTEGER[][]) given (f) ON episode = f[1]
)
GROUP BY instance;

-- name: weights
-- Reads a batch of {{instances}}, and discounts. Yields each of the shard's own occurrences with the lowest weight of
-- its instances.
SELECT episode, start, min(coalesce(weight, {{full_weight}})) AS weight
FROM ({% include 'tracing/instances:kept' %})
LEFT JOIN {{shard}}.discounts USING (instance)
WHERE is_own
GROUP BY episode, start;
