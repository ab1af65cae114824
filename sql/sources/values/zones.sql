-- Time zones, and their names in times.

-- name: known
-- Yields the names of the time zones that DuckDB knows.
SELECT name FROM pg_timezone_names();

-- name: written
-- Reads time_readings. Yields each name of a zone with each day on which it is used, and one such time.
SELECT zone_name, as_read::DATE AS day, min(text)
FROM (SELECT *, coalesce(stamp, if(list_contains({{day_first}}::INTEGER[], source_id), day_first, month_first)) AS as_read
    FROM time_readings)
WHERE zone_name IS NOT NULL AND year(as_read) BETWEEN 3 AND 9997
GROUP BY ALL
ORDER BY ALL;

-- name: offsets
-- Fills in the offset of the time_readings that name their zone, from lists of equal length.
-- A name such as Europe/Berlin has a `place`, and any other has `seconds`.
UPDATE time_readings
SET utc_offset = coalesce(meant.seconds, (
    SELECT epoch(as_read) - epoch(timezone(meant.place, as_read))
    FROM (SELECT coalesce(stamp, if(list_contains({{day_first}}::INTEGER[], source_id), day_first, month_first)) AS as_read)
))
FROM (
    SELECT
        unnest({{names}}) AS name, unnest({{days}}::DATE[]) AS day, unnest({{seconds}}::INTEGER[]) AS seconds,
        unnest({{places}}::VARCHAR[]) AS place
) AS meant
WHERE zone_name = meant.name
    AND coalesce(stamp, if(list_contains({{day_first}}::INTEGER[], source_id), day_first, month_first))::DATE = meant.day;

-- name: in_utc
-- Marks the time_readings of some sources as UTC.
UPDATE time_readings SET utc_offset = 0 WHERE stamp IS NOT NULL AND list_contains({{source_ids}}, source_id);
