-- A logistic regression for each episode and step. The table `examples` has a row's `prior` log-odds, its inputs x0, x1
-- and so on, and whether the thing `happened`. Rows with `is_now` are those to be forecast.

-- name: macros
-- Yields a macro that rounds to a multiple of 1/64, and takes NULL for 0. Products of a few such numbers are exact, and
-- so are their sums. That makes the result the same in whatever order DuckDB adds them.
CREATE OR REPLACE MACRO rounded(x) AS coalesce(round(x * 64) / 64, 0);

-- name: chance
-- Reads examples, and {{weights}} as lists of [episode, step, a weight for each input]. Yields each row with its `chance`.
SELECT *, 1 / (1 + exp(-least(greatest(prior {% for i in range(inputs) %} + w{{i}} * x{{i}} {% endfor %}, -12), 12))) AS chance
FROM examples
JOIN (
    SELECT w[1]::INTEGER AS episode, w[2]::INTEGER AS step {% for i in range(inputs) %}, w[{{i + 3}}] AS w{{i}} {% endfor %}
    FROM unnest({{weights}}::DOUBLE[][]) given (w)
) USING (episode, step);

-- name: groups
-- Reads examples. Yields each episode and step that has some.
SELECT DISTINCT episode, step FROM examples ORDER BY ALL;

-- name: sums
-- Reads the same as `chance`. Yields the negative log-likelihood and the sum of the rows' variances. Then come the slope
-- of the log-likelihood for each input, and the lower triangle of its curvature, row by row.
SELECT
    episode, step, sum(floor(-ln(if(happened, chance, 1 - chance)) * 65536 + 0.5) / 65536), sum(spread)
    {% for i in range(inputs) %}, sum(miss * x{{i}}) {% endfor %}
    {% for i in range(inputs) %} {% for j in range(i + 1) %}, sum(v{{i}} * x{{j}}) {% endfor %} {% endfor %}
FROM (
    SELECT * {% for i in range(inputs) %}, spread * x{{i}} AS v{{i}} {% endfor %}
    FROM (
        SELECT *, floor((happened::DOUBLE - chance) * 65536 + 0.5) / 65536 AS miss, ceil(chance * (1 - chance) * 65536) / 65536 AS spread
        FROM ({% include 'matching/regression:chance' %})
        WHERE NOT is_now
    )
)
GROUP BY episode, step;

-- name: forecasts
-- Reads the same as `chance`. Yields that of today's rows.
SELECT episode, sequence, chance FROM ({% include 'matching/regression:chance' %}) WHERE is_now;
