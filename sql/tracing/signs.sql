-- Warning signs: occurrences of an episode, and whether an outcome followed each within a window.

-- name: ends
-- Reads a shard's traced and timeline. Yields where each of its own occurrences ends.
SELECT
    episode, traced.sequence, time, "timestamp",
    {% if has_ties %} "position" {% else %} 0 {% endif %} AS place
FROM {{shard}}.traced JOIN {{shard}}.timeline ON point = finish
WHERE traced.is_own;

-- name: outcomes
-- Reads the snapshot. Yields each time point that has the {{outcome}}, with its utility.
SELECT sequence, time, {% if has_ties %} "position" {% else %} 0 {% endif %} AS place, utility
FROM source_events
SEMI JOIN (FROM source_event_types WHERE event = {{outcome}}) USING (event_id)
JOIN source_points USING (point_id);

-- name: timed
-- Reads the shards' {{ends}}, sequences and the snapshot. Yields each sign in the shape of timed_steps in attempts.sql. It
-- is like an attempt that starts where the episode ends, and that has the {{window}} for one more step: the outcome.
-- {{episodes}} holds [episode, its number of steps].
WITH signs AS MATERIALIZED (
    SELECT
        episode, sign.sequence, sign.place AS start, sign.time AS start_time, "timestamp" AS start_timestamp, e[2] AS steps,
        if(outcome.time - sign.time <= {{window}}, outcome.time - sign.time, NULL) AS wait, utility,
        sign.time::HUGEINT + {{window}} <= {{moment}} AS is_over
    FROM (SELECT *, time::HUGEINT * {{places}} + place AS clock FROM {{ends}}) sign
    ASOF LEFT JOIN (
        SELECT number AS sequence, time, time::HUGEINT * {{places}} + place AS clock, utility
        FROM ({% include 'tracing/signs:outcomes' %}) JOIN {{layout}}.sequences ON sequence = name
        WHERE time <= {{moment}}
    ) outcome ON sign.sequence = outcome.sequence AND sign.clock < outcome.clock
    JOIN unnest({{episodes}}::INTEGER[][]) given (e) ON episode = e[1]
)
SELECT
    episode, sequence, start, start_time, start_timestamp, steps + is_outcome::INTEGER AS step,
    if(is_outcome, wait, 0) AS age, if(is_outcome, wait, NULL) AS gap, if(is_outcome, utility, 0) AS utility,
    {{window}} AS expires, {{window}} AS lapses, if(is_outcome, NULL, wait) AS left_at, coalesce(wait, 0) AS final_age,
    wait IS NOT NULL AS is_complete, is_outcome OR wait IS NULL AS is_furthest, is_over,
    wait IS NULL AND NOT is_over AS is_waiting
FROM signs JOIN (VALUES (false), (true)) kinds (is_outcome) ON wait IS NOT NULL OR NOT is_outcome;

-- name: figures
-- Reads timed_steps. Yields, for each episode, the signs whose window lies within the data, those of them that an outcome
-- followed, and the median time until it did.
SELECT episode, count(*), count_if(is_complete)::BIGINT, median(left_at::DOUBLE)
FROM timed_steps
WHERE is_over AND gap IS NULL
GROUP BY episode;
