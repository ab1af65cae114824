-- The figures from which lift follows. Probabilities are multiplied by 10^15 and added as whole numbers, so that a sum
-- does not depend on the order of its terms.

-- name: links
-- Reads rooms and masks. Yields, for each of the $links, how many rooms there are, how many hold its event, and
-- how many would by chance. That comes in two versions, which `Link` in tracing/lift.py explains.
-- $links holds [link, place, event, its instances, the instances of the events that share its step].
WITH links AS MATERIALIZED (
    SELECT
        l[1] AS link, l[2]::INTEGER AS place, l[3]::INTEGER AS event,
        l[4] / {{instances}} AS share, l[4] / greatest({{instances}} - l[5], 1) AS share_of_others,
        list_contains({{barred_events}}::INTEGER[], event) AS is_barred
    FROM unnest($links::BIGINT[][]) given (l)
),
-- A room ends at its first barred event, so it holds that event once at most, and its size says how long the wait was.
chances AS (
    SELECT
        link, sum(rooms) AS rooms,
        sum(rooms::HUGEINT * (1e15 * if(is_barred, share * size, 1 - pow(1 - share, size)))::HUGEINT) AS expected,
        sum(rooms::HUGEINT * (1e15 * (1 - pow(1 - least(1, share_of_others * size / width), width)))::BIGINT) AS strict
    FROM (SELECT place, size, last_point - first_point + 1 AS width, count(*) AS rooms FROM {{shard}}.rooms GROUP BY ALL)
    JOIN links USING (place)
    GROUP BY link
),
held AS (
    SELECT link, count_if(first_fit(first_point, bits, later) <= last_point) AS held
    FROM {{shard}}.rooms
    JOIN links USING (place)
    JOIN {{shard}}.masks ON key = mask_key(event, first_point, {{words}})
    GROUP BY link
)
SELECT link, rooms, coalesce(held, 0)::BIGINT, expected, strict FROM chances LEFT JOIN held USING (link);
