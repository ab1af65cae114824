-- Times that refer to a dataset.

-- name: value
-- Yields one text as a relation of times.
(SELECT 0 AS source_id, {{text}} AS time)

-- name: least_plain
-- Reads time_readings, which cannot be read together. Yields the one that is likeliest to be at fault.
SELECT text
FROM time_readings
ORDER BY
    if({{has_calendar}}, stamp IS NOT NULL AND zone_name IS NULL AND NOT lacks_year, whole IS NOT NULL),
    (day_first <> month_first) IS NOT TRUE, utc_offset IS NULL, text
LIMIT 1;

-- name: first_unreadable
-- Reads times. Yields the first that could not be read.
SELECT text FROM times WHERE reason IS NOT NULL ORDER BY ALL LIMIT 1;

-- name: only_time
-- Reads times. Yields its one time.
SELECT time FROM times;

-- name: only_timestamp
-- Reads times. Yields the start of the time unit in which its one time lies.
SELECT "timestamp" FROM times;
