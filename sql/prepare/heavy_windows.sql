-- Reads windows. Yields the three heaviest windows that pass the threshold alone, and how many there are.
-- Under a length limit, a window counts when an average choice of that many of its events passes.
WITH sized AS (
    SELECT
        point_id, window_utility, ahead,
        sum(events) OVER (ORDER BY point ROWS BETWEEN CURRENT ROW AND points_after FOLLOWING) AS size
    FROM windows
    WHERE (SELECT max(window_utility) FROM windows) >= {{threshold}}
)
SELECT
    sequence, coalesce(replace("timestamp"::VARCHAR, ' 00:00:00', ''), time::VARCHAR) AS time,
    size, window_utility, count(*) OVER () AS windows
FROM sized
JOIN source_points USING (point_id)
WHERE size >= {{harmless_size}}
    AND window_utility::HUGEINT * least(size, {{max_length}}) // size >= {{threshold}}
    AND ({% if requires_events %}ahead = {{required}}{% else %}true{% endif %})
ORDER BY window_utility DESC, sequence, time
LIMIT 3;
