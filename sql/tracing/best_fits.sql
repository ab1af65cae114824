-- Moves the middle steps of traced occurrences to the fits where they are worth most. In a tie, the earliest wins.
-- The first and the last step cannot move, or the occurrence would not be minimal.
--
-- A choice is a struct whose `loss` is its negated utility, so min() finds the most valuable and then the earliest.

-- name: first_choices
-- Reads traced and fits. Yields the first `choices`. $steps holds [episode, step] for the first step of each.
SELECT episode, start, point, {'loss': -fits.utility, 'points': [point]} AS best
FROM {{shard}}.traced
JOIN unnest($steps::INTEGER[][]) given (s) ON episode = s[1]
JOIN {{shard}}.fits ON step = s[2] AND point = start;

-- name: next_choices
-- Reads traced, fits and choices. Yields a row for each fit of step {{number}} inside an occurrence. It has the best
-- way to place the steps up to this one, with this step at that fit or an earlier one.
SELECT
    fit.episode, fit.start, fit.point,
    min({'loss': earlier.best.loss - fit.utility, 'points': list_append(earlier.best.points, fit.point)})
        OVER (PARTITION BY fit.episode, fit.start ORDER BY fit.point ROWS UNBOUNDED PRECEDING) AS best
FROM (
    SELECT episode, start, point, utility
    FROM (
        SELECT episode, start, s[2] AS step, unnest(range(points[{{number}}], finish + 1))::INTEGER AS point
        FROM {{shard}}.traced JOIN unnest($steps::INTEGER[][]) given (s) ON episode = s[1]
    )
    JOIN {{shard}}.fits USING (step, point)
) fit
ASOF JOIN {{shard}}.choices earlier
    ON fit.episode = earlier.episode AND fit.start = earlier.start AND fit.point > earlier.point;

-- name: apply
-- Reads choices. Puts those that have reached their last step into traced.
UPDATE {{shard}}.traced SET points = best.points, utility = -best.loss
FROM {{shard}}.choices
WHERE choices.episode = traced.episode AND choices.start = traced.start AND len(traced.points) = {{number}};
