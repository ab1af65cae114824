-- Reads a stored dataset's time points. Yields the median and the longest gap between neighbours in a sequence; the
-- duration and the number of time points that three in four sequences stay within; and the duration of all the data.
-- A sequence of one time point has no gap and says nothing about durations, so it is left out.
WITH points AS (
    SELECT {% if ordering %} DISTINCT {% endif %} sequence, time::HUGEINT AS time FROM ({% include 'store/seen:points' %})
), gaps AS (
    SELECT time - lag(time) OVER (PARTITION BY sequence ORDER BY time) AS gap FROM points
), sequences AS (
    SELECT max(time) - min(time) AS duration, count(*) AS points FROM points GROUP BY sequence HAVING count(*) > 1
)
SELECT *
FROM (SELECT quantile_disc(gap, 0.5), max(gap) FROM gaps),
    (SELECT quantile_disc(duration, 0.75), quantile_disc(points, 0.75) FROM sequences),
    (SELECT max(time) - min(time) FROM points);
