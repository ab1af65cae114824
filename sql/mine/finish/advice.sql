-- What the data says about a search that may not end.

-- name: heavy_windows
-- Reads {{windows}}. Yields the three heaviest windows that pass the threshold alone, and how many there are.
-- Under a length limit, a window counts when an average choice of that many of its events passes.
WITH sized AS (
    SELECT
        point_id, window_utility, {% if requires_events %}ahead,{% endif %}
        sum(events) OVER (ORDER BY point ROWS BETWEEN CURRENT ROW AND points_after FOLLOWING) AS size
    FROM {{windows}}
    WHERE (SELECT max(window_utility) FROM {{windows}}) >= {{threshold}}
)
SELECT
    sequence, coalesce(replace("timestamp"::VARCHAR, ' 00:00:00', ''), time::VARCHAR) AS time,
    size, window_utility, count(*) OVER () AS windows
FROM sized
JOIN source_points USING (point_id)
WHERE size >= {{harmless_size}}
    AND window_utility::HUGEINT * least(size, {{max_length}}) // size >= {{threshold}}
    {% if requires_events %}AND ahead = {{required}}{% endif %}
ORDER BY window_utility DESC, sequence, time
LIMIT 3;

-- name: frontier
-- Reads {{nodes}} on which the search is at work. Yields their typical length, support and number of sequences, the
-- share of their events that are repeats, and the number of event types in the search.
SELECT
    median(len(path))::INTEGER, median(support)::BIGINT, median(counted.sequences)::BIGINT,
    1 - sum(len(list_distinct(path))) / sum(len(path)), (SELECT count(*) FROM event_order)
FROM {{nodes}}
JOIN (
    SELECT node, count(DISTINCT points.sequence) AS sequences
    FROM {{ends}} JOIN points ON points.point = start
    GROUP BY node
) counted USING (node);

-- name: repeating_events
-- Reads {{nodes}} and event_order. Yields the three events that they repeat most.
SELECT name
FROM (
    SELECT event, count(*) - count(DISTINCT node) AS repeats
    FROM (SELECT node, unnest(path) AS event FROM {{nodes}})
    GROUP BY event
)
JOIN event_order USING (event)
WHERE repeats > 0
ORDER BY repeats DESC, name
LIMIT 3;

-- name: busiest_sequences
-- Reads {{ends}}. Yields the three sequences that hold most of their EWU.
SELECT source_points.sequence
FROM {{ends}}
JOIN points ON points.point = start
JOIN source_points USING (point_id)
GROUP BY source_points.sequence
ORDER BY sum(ewu) DESC, source_points.sequence
LIMIT 3;

-- name: share_of_repeats
-- Reads found. Yields the share of its episodes' events that are repeats.
SELECT 1 - sum(len(list_distinct(path))) / sum(length) FROM found;
