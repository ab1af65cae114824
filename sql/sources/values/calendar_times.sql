-- Reads time_readings. Yields each time as written with its bucket's number and start, or why it has none.
-- Days, weeks and months follow the zone's calendar. Smaller units count elapsed time, so a change of the clocks
-- neither merges nor reorders them. `timestamp` is on the zone's wall clock.
WITH chosen AS (
    SELECT source_id, text, utc_offset, {% include "sources/values/zones:as_read" %} AS as_read FROM time_readings
), instants AS (
    SELECT
        *,
        CASE WHEN year(as_read) BETWEEN 1 AND 9999 THEN as_read END AS written,
        CASE
            WHEN utc_offset IS NOT NULL THEN epoch_us(written) - utc_offset::BIGINT * 1000000
            WHEN {{zone}} = 'UTC' THEN epoch_us(written)
            ELSE epoch_us(timezone({{zone}}, written))
        END AS instant
    FROM chosen
), clocks AS (
    SELECT
        *,
        CASE
            WHEN {{zone}} = 'UTC' THEN instant
            WHEN utc_offset IS NULL AND {{width}} >= 86400000000 THEN epoch_us(written)
            ELSE epoch_us(timezone({{zone}}, make_timestamptz(instant)))
        END AS wall
    FROM instants
), buckets AS (
    SELECT *, CASE {{unit}}
        WHEN 'month' THEN epoch_us(date_trunc('month', make_timestamp(wall)))
        WHEN 'week' THEN epoch_us(date_trunc('week', make_timestamp(wall)))
        ELSE floor_div(wall, {{width}}) * {{width}}
    END AS start
    FROM clocks
)
SELECT
    source_id, text,
    CASE {{unit}}
        WHEN 'month' THEN (year(make_timestamp(start)) - 1970) * 12 + month(make_timestamp(start)) - 1
        WHEN 'week' THEN (start // 86400000000 + 3) // 7
        WHEN 'day' THEN start // 86400000000
        ELSE -floor_div(wall - start - instant, {{width}})
    END::BIGINT AS time,
    make_timestamp(start) AS "timestamp",
    CASE
        WHEN year(make_timestamp(start)) BETWEEN 1 AND 9999 THEN NULL
        WHEN as_read IS NOT NULL THEN 'time out of range'
        WHEN is_missing(text) THEN 'empty time'
        ELSE 'unreadable time'
    END::reason AS reason,
    epoch_us(written) % 86400000000 = 0 OR wall % 86400000000 = 0 AS is_midnight,
    -- a wall-clock time that a change of the clocks skips or repeats
    CASE WHEN {{zone}} <> 'UTC' AND utc_offset IS NULL AND {{width}} < 86400000000 THEN
        wall <> epoch_us(written) OR wall = epoch_us(timezone({{zone}}, make_timestamptz(instant - 3600000000)))
    END AS is_doubtful
FROM buckets;
