-- Proposes the episodes with one event more that may differ between the groups. These figures only guide the search.

-- name: usable
-- Reads instances and timeline. Yields the events that at least {{least_cases}} cases have.
SELECT event
FROM {{tracer}}.instances JOIN {{tracer}}.timeline USING (point)
GROUP BY event
HAVING count(DISTINCT sequence) >= {{least_cases}}
ORDER BY event;

-- name: extension_cases
-- Reads what fills the rooms. Yields each extension that enough cases show, with each of those cases. $places holds
-- [place, the lowest event to try there]. An extension's number is (place + {{offset}}) * event types + event.
WITH places AS (SELECT p[1] AS place, p[2] AS lowest FROM unnest($places::INTEGER[][]) given (p)),
shown AS MATERIALIZED (SELECT DISTINCT key, sequence FROM ({% include 'tracing/room_counts:filled' %}))
SELECT key + ({{offset}} + {{first}})::BIGINT * {{event_types}} AS extension, sequence AS case_id
FROM shown
SEMI JOIN (SELECT key FROM shown GROUP BY key HAVING count(*) >= {{least_cases}}) USING (key);

-- name: best
-- Reads some {{extension_cases}}, classes and margins. Yields the extensions with most evidence, roughly.
-- A case's residual is 1 for a member and 0 for any other case, minus the share of members in its class. An extension's
-- excess is then simply the sum of the residuals of its cases.
WITH residuals AS MATERIALIZED (
    SELECT
        case_id, target, (1e6 * ((own_group = target)::INTEGER - members / cases))::INTEGER AS residual,
        (1e6 * members * (cases - members) / cases / (cases - 1))::INTEGER AS variance
    FROM (FROM {{tracer}}.classes WHERE is_split) JOIN {{tracer}}.margins USING (is_split, class)
),
summed AS (
    SELECT extension, abs(excess) AS excess, variance * (1 - variance / of_all) AS variance
    FROM (
        SELECT extension, target, sum(residual) / 1e6 AS excess, sum(variance) / 1e6 AS variance
        FROM {{extension_cases}} JOIN residuals USING (case_id)
        GROUP BY extension, target
    )
    JOIN (SELECT target, sum(variance) / 1e6 AS of_all FROM residuals GROUP BY target) USING (target)
    WHERE variance < of_all
)
-- As in comparison/evidence.py.
SELECT extension, max((variance + excess) * ln(1 + excess / variance) - excess) AS evidence
FROM summed
WHERE variance > 0
GROUP BY extension
HAVING evidence >= $least_evidence
ORDER BY evidence DESC, extension
LIMIT {{most}};
