-- The minimal occurrences of a batch of episodes, at their earliest fits.

-- name: single_steps
-- Reads fits and timeline. Yields the occurrences of the $episodes that have one step, each given as [episode, step].
SELECT e[1] AS episode, sequence, is_own, point AS start, point AS finish, [point] AS points, utility
FROM {{shard}}.fits
JOIN unnest($episodes::INTEGER[][]) given (e) ON step = e[2]
JOIN {{shard}}.timeline USING (point);

-- name: starts
-- Reads fits, masks and timeline. Yields the first step of each attempt. {{roots}} holds [node, its step, the step to
-- start near].
SELECT node, sequence, is_own, point AS start, point AS finish, last_point, [point] AS points, utility
-- Attempts start only in words within reach of the step to start near. So a common step before a rare one is cheap.
FROM (
    SELECT r[1] AS node, r[2] AS step, word FROM masks JOIN unnest({{roots}}::INTEGER[][]) given (r) ON step = r[3]
)
JOIN (
    SELECT *, point >> 6 AS word FROM {{shard}}.fits SEMI JOIN unnest({{roots}}::INTEGER[][]) given (r) ON step = r[2]
) USING (step, word)
JOIN {{shard}}.timeline USING (point);

-- name: of_steps
-- Yields two parts of a WITH: the masks and the fits of some {{steps}}.
masks AS MATERIALIZED (FROM {{shard}}.masks SEMI JOIN unnest({{steps}}::INTEGER[]) wanted (step) USING (step)),
fits AS (FROM {{shard}}.fits SEMI JOIN unnest({{steps}}::INTEGER[]) wanted (step) USING (step));

-- name: attempts
-- Reads fits, masks and timeline. Yields the start of a statement, in which `attempts` has a row for each step that each
-- attempt takes. An attempt starts at each fit of the first step, and takes each further step at its next fit.
--
-- Episodes that begin alike share their attempts, as paths in a tree. {{nodes}} holds [node, parent, its step].
WITH RECURSIVE
{% include 'tracing/earliest:of_steps' %},
attempts AS (
    {% include 'tracing/earliest:starts' %}
    UNION ALL
    SELECT
        node, sequence, is_own, start, fit, last_point, list_append(points, fit),
        taken.utility {% if sums_utility %} + fits.utility {% endif %}
    FROM (
        SELECT
            n[1] AS node, masks.step, sequence, is_own, start, last_point, points, utility,
            first_fit(finish + 1, bits, later) AS fit
        FROM attempts
        JOIN unnest({{nodes}}::INTEGER[][]) given (n) ON node = n[2]
        JOIN masks ON key = mask_key(n[3], finish + 1, {{words}})
    ) taken
    {% if sums_utility %} JOIN fits ON fits.step = taken.step AND point = fit {% endif %}
    WHERE fit <= last_point
)

-- name: several_steps
-- Reads the same. Yields the occurrences of the $episodes that have several steps, given as [episode, its last node].
-- Of the attempts that finish at the same point, the one that started last is a minimal occurrence.
{% include 'tracing/earliest:attempts' %},
finished AS (SELECT e[1] AS episode, attempts.* FROM attempts JOIN unnest($episodes::INTEGER[][]) given (e) ON node = e[2])
SELECT episode, sequence, is_own, start, finish, points, utility
FROM finished
SEMI JOIN (SELECT episode, max(start) AS start FROM finished GROUP BY episode, finish) USING (episode, start);

-- name: steps_taken
-- Reads the same. Yields each step that each of the shard's own attempts takes, with its utility up to there.
-- $episodes holds [episode, node, the number of its step, the step].
{% include 'tracing/earliest:attempts' %}
SELECT e[1] AS episode, start, e[3] AS step, finish AS point, utility
FROM attempts JOIN unnest($episodes::INTEGER[][]) given (e) ON node = e[2]
WHERE is_own;
