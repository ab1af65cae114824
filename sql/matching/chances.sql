-- The chance of an open attempt. It starts from how all attempts of its age ended, and is then adjusted for the history
-- of its own sequence. How much each fact of that history counts is learnt from the lists of earlier moments.

-- name: listed
-- Reads the shards' {{furthest}} and {{earlier}} attempts. Yields today's rows, and earlier ones to learn from. Those are
-- taken only for a step at which somebody waits now, and at which enough of them ended either way. Of very many, a
-- share is taken that looks random but is always the same.
WITH now AS MATERIALIZED (
    FROM {{furthest}} {% if has_cut_sequences %} QUALIFY {% include 'matching/attempts:is_furthest' %} {% endif %}
),
before AS NOT MATERIALIZED (
    FROM {{earlier}} {% if has_cut_sequences %} QUALIFY {% include 'matching/attempts:was_furthest' %} {% endif %}
),
teachable AS (
    SELECT episode, step, {{most_rows}} / count(*) AS share
    FROM before SEMI JOIN now USING (episode, step)
    GROUP BY episode, step
    HAVING least(count_if(is_complete), count_if(NOT is_complete)) >= {{fewest_rows}}
)
SELECT * EXCLUDE (start), {{moment}}::BIGINT AS moment, true AS is_now FROM now
UNION ALL BY NAME
SELECT before.* EXCLUDE (start) REPLACE (moment::BIGINT AS moment), false AS is_now
FROM before JOIN teachable USING (episode, step)
WHERE hash(hash(sequence, moment)) % 4096 < 4096 * share;

-- name: bases
-- Reads listed, the shards' {{moves}} and step_figures. Yields the base chance at each step and age that is listed, and the
-- share of it that falls within the time {{within}}.
-- An open attempt is compared with the earlier ones that were waiting at the same step when they were as old as it is
-- now. A running sum of their moves counts them.
WITH standing AS (
    SELECT
        episode, step, at_age::{{wide_time}} AS at_age, sum(sum(attempts)) OVER so_far AS attempts,
        sum(sum(completed)) OVER so_far AS completed, sum(sum(soon)) OVER so_far AS soon
    FROM {{moves}}
    GROUP BY episode, step, at_age
    WINDOW so_far AS (PARTITION BY episode, step ORDER BY at_age)
)
-- Two imagined attempts are added, to steady the share where real ones are few. Their chance is that of all attempts at
-- this step, times the share of the MTD that is left.
SELECT
    ages.episode, ages.step, age_now, coalesce(attempts, 0)::BIGINT AS attempts,
    (coalesce(completed, 0) + 2 * share * (1 - age_now / {{mtd}})) / (coalesce(attempts, 0) + 2) AS base,
    {% if within %}
    coalesce(
        (coalesce(soon, 0) + 2 * share * least({{within}}, {{mtd}} - age_now) / {{mtd}})
        / nullif(coalesce(completed, 0) + 2 * share * ({{mtd}} - age_now) / {{mtd}}, 0),
        1
    )
    {% else %} 1::DOUBLE {% endif %} AS base_soon
-- Many sequences started at the same time, and an ASOF join would sort them all.
FROM (SELECT DISTINCT episode, step, moment::{{wide_time}} - start_time AS age_now FROM listed) ages
ASOF LEFT JOIN standing ON ages.episode = standing.episode AND ages.step = standing.step AND age_now >= at_age
JOIN step_figures ON ages.episode = step_figures.episode AND ages.step = step_figures.step;

-- name: next_steps
-- Yields the $steps, given as JSON: for each episode and number of steps done, an id of the step that comes next, its
-- events, and the most time that the episode can take.
SELECT unnest(
    from_json($steps, '[{"episode": "INTEGER", "step": "INTEGER", "next_id": "INTEGER", "names": "VARCHAR[]", "span": "BIGINT"}]'),
    recursive := true
);

-- name: points
-- Reads source_points and sequences. Yields the time points up to the {{moment}}, with the numbers of their sequences.
SELECT point_id, number AS sequence, time
FROM source_points JOIN {{layout}}.sequences ON sequence = name
WHERE time <= {{moment}};

-- name: known
-- Reads listed, bases, next_steps, seen_points and the snapshot. Yields each listed row with its base chance, and with
-- what was known of its sequence at its moment.
WITH asked AS MATERIALIZED (
    SELECT *, moment::{{wide_time}} - start_time AS age_now FROM listed JOIN (SELECT * EXCLUDE (names) FROM next_steps) USING (episode, step)
),
fits AS (
    SELECT next_id, sequence, time
    FROM (
        SELECT next_id, point_id
        FROM source_events
        JOIN (
            SELECT DISTINCT next_id, len(names) AS size, event_id
            FROM next_steps JOIN source_event_types ON list_contains(names, event)
        ) USING (event_id)
        GROUP BY next_id, point_id, size
        HAVING count(*) = size
    )
    JOIN seen_points USING (point_id)
),
of_the_step AS (
    SELECT
        next_id, sequence, moment, span, count(*) AS times, min(time) AS first_time, max(time) AS last_time,
        count(*) FILTER (ago // {{recent}} < span) AS times_recently, count(*) FILTER (ago // {{lately}} < span) AS times_lately
    FROM (
        SELECT *, moment::{{wide_time}} - time AS ago
        FROM (SELECT DISTINCT next_id, sequence, moment, span FROM asked) JOIN fits USING (next_id, sequence)
    )
    WHERE ago >= 0
    GROUP BY ALL
),
of_the_sequence AS (
    SELECT
        sequence, moment, span, count(*) AS points, max(time) AS last_point,
        count(*) FILTER (ago // {{recent}} < span) AS points_recently
    FROM (
        SELECT *, moment::{{wide_time}} - time AS ago
        FROM (SELECT DISTINCT sequence, moment, span FROM asked) JOIN seen_points USING (sequence)
    )
    WHERE ago >= 0
    GROUP BY ALL
)
SELECT * REPLACE (coalesce(times, 0) AS times, coalesce(times_recently, 0) AS times_recently, coalesce(times_lately, 0) AS times_lately)
FROM asked
JOIN bases USING (episode, step, age_now)
JOIN of_the_sequence USING (sequence, moment, span)
LEFT JOIN of_the_step USING (next_id, sequence, moment, span);

-- name: examples
-- Reads known. Yields the rows of one regression, as matching/regression.sql takes them. It is about whether an attempt
-- completes at all or, with {{soon}}, about whether one that completes does so within the time {{within}}.
-- Times are counted in thirtieths of what the episode may take, and counts and times go in as logarithms.
WITH rows AS (
    SELECT
        *, greatest(span, 1) / 30 AS tick, (moment::{{wide_time}} - last_time)::DOUBLE AS ago,
        (last_time::{{wide_time}} - first_time) / nullif(times - 1, 0) + tick AS usual_interval,
    {% if soon %}
        least(greatest(base_soon, 0.001), 0.999) AS usual, final_age - age_now <= {{within}} AS happened
    FROM known
    WHERE (is_now OR is_complete) AND span - age_now > {{within}}
    {% else %}
        least(greatest(base, 0.001), 0.999) AS usual, is_complete AS happened
    FROM known
    {% endif %}
)
SELECT
    episode, step, sequence, is_now, happened,
    ln(usual / (1 - usual)) AS prior,
    rounded(prior) AS x0,
    1::DOUBLE AS x1,
    (times > 0)::DOUBLE AS x2,
    rounded(ln(1 + times)) AS x3,
    rounded(ln(1 + times_recently)) AS x4,
    rounded(ln(1 + times_lately)) AS x5,
    rounded(ln(1 + ago / tick)) AS x6,
    coalesce(last_time = start_time + age, false)::DOUBLE AS x7,
    rounded(ln(1 + ago / usual_interval)) AS x8,
    rounded(ln(1 + (span - age_now) / usual_interval)) AS x9,
    rounded(ln(points)) AS x10,
    rounded(ln(1 + points_recently)) AS x11,
    rounded(ln(1 + (moment::{{wide_time}} - last_point) / tick)) AS x12
FROM rows
SEMI JOIN (
    SELECT episode, step FROM rows GROUP BY ALL HAVING least(count_if(happened), count_if(NOT happened)) >= {{fewest_rows}}
) USING (episode, step);
