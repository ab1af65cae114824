-- Each distinct time, from its text to its reading.

-- name: readings
-- Reads {{texts}}. Yields each distinct time as written, read already if it is a plain integer or ISO 8601.
-- `stamp` is the wall clock as written, and `utc_offset` is in seconds, NULL when none is written.
WITH written AS (
    SELECT DISTINCT source_id, time AS text FROM {{texts}} WHERE time IS NOT NULL
), plain AS (
    SELECT
        *,
        CASE WHEN regexp_full_match(text, '-?\d{1,19}') THEN try_cast(text AS BIGINT) END AS whole,
        CASE
            WHEN {{has_pattern}} THEN NULL
            WHEN regexp_full_match(text, '\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d{1,6})?Z?)?)?')
                THEN try_cast(text AS TIMESTAMP)
        END AS stamp
    FROM written
)
SELECT
    source_id, text, whole, stamp, NULL::TIMESTAMP AS day_first, NULL::TIMESTAMP AS month_first,
    NULL::TIMESTAMP AS year_first, CASE WHEN stamp IS NOT NULL AND ends_with(text, 'Z') THEN 0 END AS utc_offset,
    NULL::VARCHAR AS zone_name, false AS lacks_year
FROM plain;

-- name: evidence
-- Reads time_readings. Yields, for each source, what its distinct times say about how to read them all.
SELECT
    source_id,
    count(whole) AS integers,
    count(*) FILTER (as_written IS NOT NULL) AS dates,
    count(*) FILTER (whole IS NULL AND as_written IS NULL) AS others,
    {% if is_spelled %}
    min(text) FILTER (whole IS NULL AND as_written IS NULL AND regexp_matches(text, '\d')) AS other,
    count(*) FILTER (lacks_year AND as_written IS NOT NULL) AS yearless,
    min(text) FILTER (lacks_year AND as_written IS NOT NULL) AS yearless_example,
    count(zone_name) AS zone_names,
    count(year_first) AS year_first,
    epoch(max(year_first)) - epoch(min(year_first)) AS year_first_span,
    epoch(max(day_first)) - epoch(min(day_first)) AS day_first_span,
    epoch(max(month_first)) - epoch(min(month_first)) AS month_first_span,
    count(*) FILTER (day_first IS NOT NULL AND month_first IS NULL) AS only_day_first,
    count(*) FILTER (month_first IS NOT NULL AND day_first IS NULL) AS only_month_first,
    min(text) FILTER (day_first <> month_first) AS either_way,
    -- One field is the same throughout. As the day it gives monthly dates, and as the month a few days of each year.
    min(day(day_first)) = max(day(day_first)) AS is_first_field_fixed,
    min(day(month_first)) = max(day(month_first)) AS is_second_field_fixed,
    least(max(day(day_first)), max(day(month_first))) = 1 AS has_only_firsts,
    min(year(day_first)) < max(year(day_first)) AS has_several_years,
    -- A spreadsheet made dates of those that it could read the wrong way round, and left the others as text.
    -- A few dates can be divided so by chance, and count only if swapping brings them closer together.
    CASE WHEN max(day(stamp)) <= 12 AND count(*) FILTER (day_first IS NOT NULL AND month_first IS NOT NULL) = 0
        AND (dates >= 10 OR max(swapped_back) - min(swapped_back) < max(as_written) - min(as_written))
        THEN min(stamp::DATE::VARCHAR) FILTER (day(stamp) <> month(stamp)) END AS swapped,
    min(text) FILTER (coalesce(day_first, month_first) IS NOT NULL) AS ordered,
    {% endif %}
    count(CASE WHEN whole BETWEEN 19000101 AND 21001231 THEN try_strptime(text, '%Y%m%d')
        WHEN whole BETWEEN 19000101000000 AND 21001231235959 THEN try_strptime(text, '%Y%m%d%H%M%S') END) AS compact,
    min(text) FILTER (whole >= 19000101) AS compact_example,
    -- a spreadsheet's day numbers of the years 1990 to 2049
    count(*) FILTER (whole BETWEEN 32874 AND 54788) AS like_serials,
    count(*) FILTER (whole BETWEEN 0 AND 235959 AND strlen(text) = 6 AND whole % 10000 < 6000 AND whole % 100 < 60)
        AS like_clocks,
    min(text) FILTER (whole IS NOT NULL) AS integer,
    min(text) FILTER (utc_offset IS NOT NULL) AS with_offset,
    min(text) FILTER (utc_offset <> 0) AS not_utc,
    min(text) FILTER (utc_offset IS NULL AND as_written IS NOT NULL) AS without_offset,
    coalesce(bool_or(epoch_us(as_written) % 86400000000 <> 0), false) AS has_clock,
    min(CASE
        WHEN {{counts_nanoseconds}} AND whole % 1000 <> 0 THEN text
        WHEN strlen(text) > 24 AND regexp_matches(text, ':\d\d[.,]\d{6}0*[1-9]') THEN text
    END) AS too_fine
FROM (
    SELECT *, coalesce(stamp, day_first, month_first) AS as_written {% if is_spelled %}, coalesce(
        CASE WHEN day(stamp) <= 12 THEN make_date(year(stamp), day(stamp), month(stamp)) END, as_written
    ) AS swapped_back {% endif %}
    FROM time_readings
)
GROUP BY source_id
ORDER BY source_id;

-- name: year_first
-- Fills in the time_readings such as 17/06/09 with the year first, and withdraws any reading that has it last.
UPDATE time_readings SET stamp = coalesce(year_first, stamp), day_first = NULL, month_first = NULL;

-- name: formatted
-- Reads time_readings, and fills them in by a strptime format. With %z or %Z the result is an instant, except that a
-- short name such as BST is only noted, because strptime would guess at its meaning.
-- strptime also takes fields that are too short, and would put 24-03-01 in the year 24.
-- Timestamps that a spreadsheet or a database stored as such arrive in ISO form, whatever the format.
UPDATE time_readings
SET
    whole = NULL,
    stamp = coalesce(parsed.stamp, parsed.stored),
    lacks_year = {{lacks_year}} AND parsed.stamp IS NOT NULL,
    zone_name = CASE WHEN NOT {{has_offset}} AND parsed.stamp IS NOT NULL THEN parsed.name END,
    utc_offset = CASE
        WHEN {{has_offset}} OR {{has_zone_name}} AND parsed.name IS NULL THEN 0
        WHEN regexp_full_match(text, '\d{4}-\d\d-\d\d [\d:.]+Z') THEN 0
    END
FROM (
    WITH tidy AS (
        SELECT rowid AS id, text, trimmed(without_year(text)) AS bare, CASE
            -- After a colon, 7 among counts of three digits is 007.
            WHEN {{counts_milliseconds}}
                AND source_id IN (SELECT source_id FROM time_readings WHERE regexp_matches(text, ':\d{3}\b'))
                THEN bare.regexp_replace(':(\d)$', ':0\1').regexp_replace(':(\d\d)$', ':0\1')
            ELSE bare
        END || if({{lacks_year}}, ' ' || year_after(text), '') AS written
        FROM time_readings
    ), tried AS (
        SELECT
            *,
            CASE WHEN {{has_zone_name}} THEN nullif(lower(regexp_extract(written, {{zone_name}}, 2)), '') END AS name,
            CASE
                WHEN name IS NULL THEN try_strptime(written, {{format}})::TIMESTAMP
                ELSE try_strptime(regexp_replace(written, {{zone_name}}, '\1#'), replace({{format}}, '%Z', '#'))
                    ::TIMESTAMP
            END AS as_read
        FROM tidy
    )
    SELECT
        id, name,
        CASE
            WHEN {{has_long_year}} AND year(as_read) < 1000 AND NOT regexp_matches(bare, '0\d{3}') THEN NULL
            WHEN regexp_matches(bare, {{full_digits}}) THEN as_read
        END AS stamp,
        CASE WHEN {{accepts_iso}} AND regexp_full_match(text, '\d{4}-\d\d-\d\d( [\d:.]+Z?)?')
            THEN try_cast(text AS TIMESTAMP) END AS stored
    FROM tried
) AS parsed
WHERE time_readings.rowid = parsed.id;

-- name: counted
-- Reads numbers, and fills in the time_readings that count ticks since 1970.
UPDATE time_readings
SET stamp = counted.stamp, utc_offset = 0
FROM (
    SELECT id, make_timestamp(greatest(least(microseconds, 9e18::HUGEINT), -9e18::HUGEINT)::BIGINT) AS stamp
    FROM (
        SELECT
            t.rowid AS id,
            floor_div(coalesce(t.whole::HUGEINT * 1000000, n.micros) * {{nanoseconds}}, 1000000000) AS microseconds
        FROM time_readings t
        LEFT JOIN (FROM numbers WHERE role = 'time') n USING (source_id, text)
    )
    WHERE microseconds IS NOT NULL
) AS counted
WHERE time_readings.rowid = counted.id;

-- name: serial
-- Reads numbers, and fills in the time_readings that are a spreadsheet's serial dates: days since 1899-12-30, or
-- in some workbooks since 1904-01-01.
-- A fraction of a day with six decimals resolves a tenth of a second, so it is rounded to the second.
UPDATE time_readings
SET stamp = if(list_contains({{from_1904}}::INTEGER[], source_id), TIMESTAMP '1904-01-01', TIMESTAMP '1899-12-30')
    + to_seconds((serial.micros * 86400 + 500000) // 1000000)
FROM (
    SELECT t.rowid AS id, coalesce(t.whole::HUGEINT * 1000000, n.micros) AS micros
    FROM time_readings t
    LEFT JOIN (FROM numbers WHERE role = 'time') n USING (source_id, text)
) AS serial
WHERE time_readings.rowid = serial.id AND serial.micros BETWEEN 0 AND 3000000000000;

-- A serial date that was joined to a clock, or to a fraction of a day.
UPDATE time_readings
SET stamp = if(list_contains({{from_1904}}::INTEGER[], source_id), DATE '1904-01-01', DATE '1899-12-30')
    + try_cast(split_part(text, ' ', 1) AS INTEGER)
    + to_microseconds(coalesce(
        round(try_cast(regexp_extract(text, ' (0|0\.\d+)$', 1) AS DOUBLE) * 86400)::BIGINT * 1000000,
        epoch_us(try_cast(split_part(text, ' ', 2) AS TIME))
    ))
WHERE regexp_full_match(text, '\d{1,6} (0|0\.\d+|\d\d?:\d\d(:\d\d(\.\d+)?)?)');

-- name: julian
-- Reads numbers, and fills in the time_readings that are Julian days, which are in UTC. 1970 starts at 2440587.5.
-- Eight decimals resolve a millisecond, which is what SQLite keeps. With fewer, it is rounded to the second.
UPDATE time_readings
SET stamp = make_timestamp((round((days - 2440587.5) * 86400000 / tick) * tick)::BIGINT * 1000), utc_offset = 0
FROM (
    SELECT
        t.rowid AS id,
        CASE WHEN regexp_matches(text, '[.,]\d{8}') THEN try_cast(replace(unmarked(text), ',', '.') AS DOUBLE) END
            AS fine,
        coalesce(fine, t.whole, n.micros / 1000000) AS days, if(fine IS NULL, 1000, 1) AS tick
    FROM time_readings t
    LEFT JOIN (FROM numbers WHERE role = 'time') n USING (source_id, text)
) AS julian
WHERE time_readings.rowid = julian.id AND days BETWEEN 0 AND 10000000;

-- name: integers
-- Reads time_readings and numbers. Yields each time as written with its integer, or why it has none.
WITH valued AS (
    SELECT
        t.source_id, t.text, n.flaw,
        coalesce(t.whole, CASE WHEN NOT n.rounded AND n.micros % 1000000 = 0 THEN n.micros // 1000000 END) AS time
    FROM time_readings t
    LEFT JOIN (FROM numbers WHERE role = 'time') n USING (source_id, text)
)
SELECT
    source_id, text,
    CASE WHEN abs(time) <= {{largest}} THEN time::BIGINT END AS time,
    NULL::TIMESTAMP AS "timestamp",
    CASE
        WHEN abs(time) <= {{largest}} THEN NULL
        WHEN time IS NOT NULL OR flaw = 'too large' THEN 'time out of range'
        WHEN is_missing(text) THEN 'empty time'
        ELSE 'unreadable time'
    END::reason AS reason,
    false AS is_doubtful
FROM valued;

-- name: doubtful
-- Reads times. Yields the first that a change of the clocks skips or repeats, if any.
SELECT min(text) FROM times WHERE is_doubtful;

-- name: overlap
-- Reads times. Yields two sources of which the second starts before the first has ended, if there are any.
WITH spans AS (
    SELECT source_id, min(time) AS first, max(time) AS last FROM times WHERE reason IS NULL GROUP BY source_id
)
SELECT lag(source_id) OVER by_start, source_id
FROM spans
WINDOW by_start AS (ORDER BY first, last, source_id)
QUALIFY first < lag(last) OVER by_start
ORDER BY first, source_id
LIMIT 1;
