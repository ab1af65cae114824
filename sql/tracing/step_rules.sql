-- Follows episodes under --min-gap, --max-gap, --adjacent and --without. It takes the place of earliest.sql.
--
-- The first fit of a step may be too early for the next step, or have a barred event after it. So every fit that an
-- attempt can reach is kept, as an **end**. mine/options/step_rules.sql does the same for the miner.

-- name: timeline
-- Reads timeline. Yields it with the range of points that two steps from each point could reach.
SELECT here.*, coalesce(soonest.next_first, {{never}}) AS second_first, latest.next_last AS second_last
FROM {{shard}}.timeline here
LEFT JOIN {{shard}}.timeline soonest ON soonest.point = here.next_first
JOIN {{shard}}.timeline latest ON latest.point = here.next_last;

-- name: ends
-- Reads fits, masks and timeline. Yields the start of a statement, in which `ends` has each fit of each step that each
-- attempt can reach, with the earliest placement that leads there, or the most valuable. If only minimal occurrences are
-- wanted, a fit is left to the latest start that can reach it.
--
-- {{nodes}} holds [node, parent, its step, 1 if more than its first fit can matter]. {{parents}} holds [node, 1 if a step
-- is left out after it].
WITH RECURSIVE
{% include 'tracing/earliest:of_steps' %},
ends AS (
    {% include 'tracing/earliest:starts' %}
    UNION ALL
    SELECT
        node, sequence, is_own, start, fit, last_point, list_append(points, fit),
        taken.utility {% if sums_utility %} + fits.utility {% endif %} AS reached
    FROM (
        SELECT *, first + unnest(range(if(takes_all, last - first + 1, 1)))::INTEGER AS fit
        FROM (
            SELECT words.*, bits, first_fit(greatest(low, 64 * words.word), bits, {{never}}) AS first,
                least(high, 64 * words.word + 63) AS last
            FROM (
                SELECT
                    ranges.* REPLACE (n[1] AS node), n[3] AS step, n[4] = 1 AS takes_all,
                    unnest(range(low >> 6, (high >> 6) + 1))::INTEGER AS word
                FROM (FROM ({% include 'tracing/step_rules:ranges' %}) WHERE low <= high) ranges
                JOIN unnest({{nodes}}::INTEGER[][]) given (n) ON node = n[2]
            ) words
            JOIN masks ON key = mask_key(words.step, 64 * words.word, {{words}})
        )
        WHERE first <= last
    ) taken
    {% if sums_utility %} JOIN fits ON fits.step = taken.step AND point = fit {% endif %}
    WHERE (bits >> (fit & 63)::UBIGINT) & 1 = 1
    {% if takes_best_fit %} QUALIFY row_number() OVER (PARTITION BY node, fit ORDER BY reached DESC, points) = 1 {% endif %}
)

-- name: ranges
-- Reads the latest ends, and timeline. Yields each with the points from `low` to `high` at which it takes the next step.
-- It gives up what the end before it has taken, unless it may be worth more, and what the next start can reach.
SELECT
    node, sequence, is_own, start, last_point, points, utility,
    {% if takes_best_fit %} soonest {% else %} greatest(soonest, taken + 1) {% endif %} AS low,
    least(latest, last_point {% if is_minimal %}, min(next_start) OVER backwards - 1 {% endif %}) AS high
FROM (
    SELECT
        *, if(lead(start) OVER backwards = start, lead(latest) OVER backwards, NULL) AS taken,
        if(lag(start) OVER backwards <> start, lag(soonest) OVER backwards, NULL) AS next_start
    FROM (
        SELECT
            ends.*, if(p[2] = 1, second_first, next_first) AS soonest, if(p[2] = 1, second_last, next_last) AS latest
        FROM ends
        JOIN unnest({{parents}}::INTEGER[][]) given (p) ON node = p[1]
        JOIN {{shard}}.timeline ON point = finish
    )
    WINDOW backwards AS (PARTITION BY node ORDER BY start DESC, finish DESC)
)
WINDOW backwards AS (PARTITION BY node ORDER BY start DESC, finish DESC ROWS UNBOUNDED PRECEDING);

-- name: several_steps
-- Reads the same. Yields the occurrences of the $episodes, given as [episode, its last node]: the first end of each start.
{% include 'tracing/step_rules:ends' %},
finished AS (SELECT e[1] AS episode, ends.* FROM ends JOIN unnest($episodes::INTEGER[][]) given (e) ON node = e[2])
SELECT episode, sequence, is_own, start, finish, points, utility
FROM finished
SEMI JOIN (SELECT episode, min(finish) AS finish FROM finished GROUP BY episode, start) USING (episode, finish);

-- name: steps_taken
-- Reads the same. Yields each step that each of the shard's own attempts reaches, at its first end. `point_before` is
-- where the step before is on the way there. `expires` is the attempt's age at which no end of this step can be
-- continued any more. $episodes holds [episode, node, the number of its step, the step].
{% include 'tracing/step_rules:ends' %},
reached AS (
    SELECT
        node, start, min(finish) AS point, arg_min_null(points[-2], finish) AS point_before,
        max(if(age + {{min_gap}} > {{mtd}}, age, least({{mtd}}, age + open_for))) AS expires
    FROM (
        SELECT ends.*, here.time::HUGEINT - head.time AS age, here.open_for
        FROM ends
        JOIN {{shard}}.timeline head ON head.point = start
        JOIN {{shard}}.timeline here ON here.point = finish
        WHERE ends.is_own
    )
    GROUP BY node, start
)
SELECT episode, start, number AS step, point, point_before, expires::BIGINT AS expires, utility
FROM (
    SELECT reached.*, e[1] AS episode, e[3] AS number, e[4] AS step
    FROM reached JOIN unnest($episodes::INTEGER[][]) given (e) ON node = e[2]
)
JOIN fits USING (step, point);
