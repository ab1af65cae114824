-- Proposes the episodes with one event more that may differ between the groups. These figures only guide the search.

-- name: event_cases
-- Reads a shard's instances and timeline. Yields how many cases have each event.
SELECT event, count(DISTINCT sequence) FROM {{shard}}.instances JOIN {{shard}}.timeline USING (point) GROUP BY event;

-- name: class_shares
-- Reads {{margins}}. Yields them as one list, for the shards. Each item is [class, target, the share of its cases that
-- are members, the variance that each of its cases adds], with the last two in millionths.
SELECT coalesce(list([
    class, target::UBIGINT, (1e6 * members / cases)::UBIGINT,
    (1e6 * members * (cases - members) / cases / (cases - 1))::UBIGINT
]), [])::VARCHAR
FROM {{margins}};

-- name: extension_cases
-- Reads what fills a shard's rooms. Yields each extension with each case that shows it.
SELECT DISTINCT key, sequence AS case_id FROM ({% include 'tracing/room_counts:filled' %});

-- name: extension_sums
-- Reads a shard's {{extension_cases}} and {{classes}}, and the {{shares}}. Yields the sums for each extension and target.
-- A case's residual is 1 for a member and 0 for any other case, minus the share of members in its class. An extension's
-- excess is then simply the sum of the residuals of its cases.
SELECT key, target, count(*)::INTEGER AS cases, sum(residual)::BIGINT AS excess, sum(variance)::BIGINT AS variance
FROM {{extension_cases}}
JOIN (
    SELECT case_id, s[2]::TINYINT AS target, 1000000 * (own_group = s[2])::INTEGER - s[3]::INTEGER AS residual, s[4]::INTEGER AS variance
    FROM {{classes}} JOIN unnest({{shares}}::UBIGINT[][]) given (s) ON class = s[1]
) USING (case_id)
GROUP BY key, target;

-- name: best
-- Reads the shards' {{extension_sums}}, and {{margins}}. Yields the extensions with most evidence, roughly, and
-- their cases.
WITH summed AS (
    SELECT key, cases, abs(excess / 1e6) AS excess, variance / 1e6 * (1 - variance / of_all) AS variance
    FROM {% if has_several_shards %} (
        SELECT key, target, sum(cases) AS cases, sum(excess) AS excess, sum(variance) AS variance
        FROM {{extension_sums}}
        GROUP BY key, target
    ) {% else %} {{extension_sums}} {% endif %}
    JOIN (
        SELECT target, sum(cases * (1e6 * members * (cases - members) / cases / (cases - 1))::BIGINT) AS of_all
        FROM {{margins}} GROUP BY target
    ) USING (target)
    WHERE key IS NOT NULL AND cases >= {{least_cases}} AND variance < of_all
)
-- As in comparison/evidence.py.
SELECT key, max((variance + excess) * ln(1 + excess / variance) - excess) AS evidence, max(cases)
FROM summed
WHERE variance > 0
GROUP BY key
HAVING evidence >= $least_evidence
ORDER BY evidence DESC, key
LIMIT {{most}};
