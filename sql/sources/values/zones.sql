-- Time zones, and their names in times.

-- name: known
-- Yields the names of the time zones that DuckDB knows.
SELECT name FROM pg_timezone_names();

-- name: seasons
-- Yields the offsets of a zone in January and in July, in seconds.
SELECT
    epoch(timezone({{zone}}, january) - january::TIMESTAMP)::INTEGER,
    epoch(timezone({{zone}}, july) - july::TIMESTAMP)::INTEGER
FROM (SELECT TIMESTAMPTZ '2025-01-15 00:00Z' AS january, TIMESTAMPTZ '2025-07-15 00:00Z' AS july);

-- name: as_read
-- Yields the wall clock of a row of time_readings, once the order of day and month is known.
coalesce(stamp, if(list_contains({{day_first}}::INTEGER[], source_id), day_first, month_first))

-- name: written
-- Reads time_readings. Yields each name of a zone with each day on which it is used, and one such time.
SELECT zone_name, as_read::DATE AS day, min(text)
FROM (SELECT *, {% include "sources/values/zones:as_read" %} AS as_read FROM time_readings)
WHERE zone_name IS NOT NULL AND year(as_read) BETWEEN 3 AND 9997
GROUP BY ALL
ORDER BY ALL;

-- name: offsets
-- Fills in the offset of the time_readings that name their zone, from lists of equal length.
-- A name such as Europe/Berlin has a `place`, and any other has `seconds`.
UPDATE time_readings
SET utc_offset = named.utc_offset
FROM (
    SELECT id, coalesce(seconds, epoch(as_read) - epoch(timezone(place, as_read))) AS utc_offset
    FROM (SELECT rowid AS id, zone_name, {% include "sources/values/zones:as_read" %} AS as_read FROM time_readings)
    JOIN (
        SELECT
            unnest({{names}}) AS name, unnest({{days}}::DATE[]) AS day, unnest({{seconds}}::INTEGER[]) AS seconds,
            unnest({{places}}::VARCHAR[]) AS place
    ) ON name = zone_name AND day = as_read::DATE
) AS named
WHERE time_readings.rowid = named.id;

-- name: in_utc
-- Marks the time_readings of some sources as UTC.
UPDATE time_readings SET utc_offset = 0 WHERE stamp IS NOT NULL AND list_contains({{source_ids}}, source_id);

-- name: shifted_midnights
-- Reads times. Yields one of them if all are local midnight, but not all at the same time of day in UTC.
-- Midnights that were exported in UTC show as two times of day, an hour apart, which take turns only with the seasons.
WITH placed AS (
    SELECT text, is_midnight, time * {{width}} AS instant, instant - floor_div(instant, 86400000000) * 86400000000 AS clock
    FROM times
    WHERE reason IS NULL
), few_clocks AS (
    -- Counted first, so that ordinary timestamps are never sorted.
    FROM placed WHERE (SELECT bool_and(is_midnight) OR approx_count_distinct(clock) <= 3 FROM placed)
), turns AS (
    SELECT *, clock <> lag(clock) OVER (ORDER BY instant) AS is_turn FROM few_clocks
)
SELECT min(text)
FROM turns
HAVING min(clock) < max(clock) AND (
    bool_and(is_midnight)
    OR count(DISTINCT instant) >= 20 AND count(DISTINCT clock) = 2
        AND max(clock) - min(clock) IN (3600000000, 23 * 3600000000)
        AND count(*) FILTER (is_turn) <= 2 + 2 * (max(instant) - min(instant)) // (365 * 86400000000)
);
