-- The event instances that make up traced occurrences.

-- name: of_occurrences
-- Reads traced and instances. Yields each event of each occurrence, for the {{events}} given as [episode, step, event].
SELECT episode, start, step, point, event, utility
FROM {{tracer}}.instances
JOIN (
    SELECT episode, start, e[2] AS step, points[e[2]] AS point, e[3] AS event
    FROM {{tracer}}.traced JOIN unnest({{events}}::INTEGER[][]) given (e) ON episode = e[1]
) USING (point, event);

-- name: claims
-- Reads a batch of {{instances}}. Yields each of them once, with the first episode that has it.
SELECT point, event, utility, min(episode) AS episode FROM ({{instances}}) GROUP BY ALL;

-- name: gains
-- Reads claims. Yields, for each episode, the utility of its instances that no earlier episode has.
SELECT episode, sum(utility)
FROM (SELECT utility, min(episode) AS episode FROM {{tracer}}.claims GROUP BY point, event, utility)
GROUP BY episode;
