-- The event instances that make up traced occurrences.

-- name: of_occurrences
-- Reads traced and instances. Yields each event of each occurrence, for the {{events}} given as [episode, step, event].
SELECT episode, sequence, is_own, start, step, point, event, utility
FROM {{shard}}.instances
JOIN (
    SELECT episode, sequence, is_own, start, e[2] AS step, points[e[2]] AS point, e[3] AS event
    FROM {{shard}}.traced JOIN unnest({{events}}::INTEGER[][]) given (e) ON episode = e[1]
) USING (point, event);

-- name: kept
-- Reads a batch of {{instances}}. Yields them, each known by one number for its time point and event.
SELECT episode, sequence, is_own, start, event, point::BIGINT * {{event_types}} + event AS instance, utility
FROM ({{instances}});

-- name: claims
-- Reads a batch of {{instances}}. Yields each of them once, with the first episode that has it.
SELECT point, event, utility, min(episode) AS episode FROM ({{instances}}) GROUP BY ALL;

-- name: gains
-- Reads claims and timeline. Yields, for each episode, the utility of its instances that no earlier episode has. An
-- instance is counted by the shard that owns its point, wherever its occurrence started.
SELECT episode, sum(utility)
FROM (SELECT point, utility, min(episode) AS episode FROM {{shard}}.claims GROUP BY point, event, utility)
JOIN {{shard}}.timeline USING (point)
WHERE is_own
GROUP BY episode;
