-- How far each attempt at a batch of episodes had got by a given moment. The tracer has no data after that moment.
-- {{episodes}} holds [episode, its number of steps, the most time that it can take].

-- name: timed
-- Reads steps_taken and timeline. Yields each step that an attempt took. `age` is the time from the attempt's start to
-- this step. The attempt waited here for its next step until the age `left_at`, and could have until `expires`.
-- `is_waiting` means that it is open at this step now, and `is_over` that its time would be up however it had gone.
-- If it takes no further step, it `lapses` at that age. `final_age` is that of its furthest step.
SELECT
    * EXCLUDE (is_open),
    is_open {% if limits_steps %} AND step = max(if(is_open, step, 0)) OVER (PARTITION BY episode, start) {% endif %}
        AS is_waiting,
    {% if limits_steps %} max(expires) OVER (PARTITION BY episode, start) {% else %} expires {% endif %} AS lapses
FROM (
    SELECT
        episode, head.sequence, start, head.time AS start_time, head."timestamp" AS start_timestamp, step,
        here.time::{{clock}} - head.time AS age, lead(age) OVER in_order IS NULL AS is_furthest,
        {% if limits_steps %}
        here.time::{{clock}} - earlier.time AS gap, utility, expires,
        least(lead(age) OVER in_order, if(expires < e[3], expires, NULL)) AS left_at,
        {% else %}
        age - lag(age) OVER in_order AS gap, utility - coalesce(lag(utility) OVER in_order, 0) AS utility,
        {{mtd}} AS expires, lead(age) OVER in_order AS left_at,
        {% endif %}
        max(step) OVER (PARTITION BY episode, start) = e[2] AS is_complete,
        max(age) OVER (PARTITION BY episode, start) AS final_age,
        {% if not limits_steps %} is_furthest AND {% endif %} NOT is_complete
            AND head.time::HUGEINT + expires > {{moment}} AS is_open,
        {% include 'tracing/attempts:is_over' %} AS is_over
    FROM {{shard}}.steps_taken
    JOIN unnest({{episodes}}::BIGINT[][]) given (e) ON episode = e[1]
    JOIN {{shard}}.timeline head ON head.point = start
    JOIN {{shard}}.timeline here ON here.point = steps_taken.point
    {% if limits_steps %} LEFT JOIN {{shard}}.timeline earlier ON earlier.point = point_before {% endif %}
    WINDOW in_order AS (PARTITION BY episode, start ORDER BY step)
);

-- name: is_over
-- Yields whether the time is up for an attempt at the episode `e` that started at the time point `head`.
head.time::HUGEINT + e[3] <= {{moment}};

-- name: settled
-- Reads steps_taken and timeline. Yields how many of the attempts that are over reached each step.
SELECT episode, step, count(*)
FROM {{shard}}.steps_taken
JOIN unnest({{episodes}}::BIGINT[][]) given (e) ON episode = e[1]
JOIN {{shard}}.timeline head ON head.point = start
WHERE {% include 'tracing/attempts:is_over' %}
GROUP BY episode, step;

-- name: gaps
-- Reads timed_steps. Yields, for each step and each time since the step before, the attempts that reached it, those of
-- them that are over, and those that are waiting there.
SELECT episode, step, gap, count(*) AS reached, count_if(is_over)::BIGINT AS settled, count_if(is_waiting)::BIGINT AS under_way
FROM {{shard}}.timed_steps
GROUP BY episode, step, gap;

-- name: funnels
-- Reads the shards' {{gaps}}. Yields those counts for each step, and its gaps: that of the quickest tenth, the median,
-- and that of the slowest tenth.
SELECT
    episode, step, sum(reached), sum(settled), sum(under_way),
    CASE WHEN step > 1 THEN (
        min(gap) FILTER (10 * so_far >= in_all)::DOUBLE,
        (min(gap) FILTER (2 * so_far >= in_all)::DOUBLE + min(gap) FILTER (2 * so_far > in_all)::DOUBLE) / 2,
        min(gap) FILTER (10 * so_far >= 9 * in_all)::DOUBLE
    ) END
FROM (
    SELECT
        *, sum(reached) OVER (PARTITION BY episode, step ORDER BY gap) AS so_far,
        sum(reached) OVER (PARTITION BY episode, step) AS in_all
    FROM {{gaps}}
)
GROUP BY episode, step;
