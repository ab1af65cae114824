-- Reads the time_readings that are not plain, and fills in those that spell a date in another common way.
-- A date such as 03/04/2024 gets `day_first` and `month_first` in place of `stamp`. One with no year is read in the
-- year that `with_year` has put after it, else in a leap year, in which every day exists.
UPDATE time_readings
SET stamp = spelled.stamp, day_first = spelled.day_first, month_first = spelled.month_first,
    year_first = spelled.year_first, utc_offset = spelled.utc_offset, zone_name = spelled.zone_name,
    lacks_year = spelled.lacks_year
FROM (
    WITH unread AS (
        -- .NET writes /Date(1710407101000+0100)/. The milliseconds count from 1970 in UTC, whatever the offset.
        SELECT
            rowid AS id, source_id, text, trimmed(without_year(text)) AS bare,
            try_cast(regexp_extract(bare, '^\\?/Date\((-?\d{1,15})(?:[+-]\d{4})?\)\\?/$', 1) AS BIGINT) AS ticks,
            make_timestamp(ticks * 1000)::VARCHAR || 'z' AS instant
        FROM time_readings
        WHERE whole IS NULL AND stamp IS NULL AND length(text) < 100
    ), lowered AS (
        SELECT *, coalesce(instant, lower(bare)).regexp_replace('[\s\pZ]+', ' ', 'g') AS low FROM unread
    ), translated AS (
        -- Other languages put a weekday and small words around a day and the name of a month.
        SELECT *, if(
            NOT regexp_matches(low, '^\pL+\.? (de )?\d{4}$|^(\D+ )?\d\d?(er|º|\.)?[-/ .]\pL{2}'), low, strip_accents(low)
            .regexp_replace('^(?:' || {{weekdays}} || ')[\pL-]*[.,]* (\d\d?(er|º|\.)?[-/ ]\pL+[-/. ]+(\d{4}|\pL))', '\1')
            -- Croatian has a point after the day, and uses these two Polish names for other months.
            .regexp_replace('^\d+\. (lip|lis).*', '')
            .regexp_replace('^(\d\d?)(?:er|º)?(?: de)?([-/. ]+\pL{3,})\.?(?: del?)?([-/ ,])', '\1\2\3')
            .regexp_replace('(\d{4})(?: r\.)?,? (?:a|a las?|as|alle|om|um|kl\.?|o) (\d)', '\1 \2')
            .regexp_replace('( \d\d?)h(\d\d)$', '\1:\2')
            .regexp_replace('(:\d\d) (uhr|uur)$', '\1')
        ) AS plain
        FROM lowered
    ), tidy AS (
        SELECT id, source_id, year_after(text) AS given_year, plain
            .replace(' @ ', ' ')
            .regexp_replace('^\[([^\]]*)\]$', '\1')
            .regexp_replace('^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ', '')
            .regexp_replace('^(\d{4})[年년] ?(\d+)[月월] ?(\d+)[日일] ?', '\1-\2-\3 ')
            .regexp_replace('^(\d{4})(\d\d)(\d\d)[t _-](\d\d):?(\d\d):?(\d\d)', '\1-\2-\3 \4:\5:\6')
            .regexp_replace('^(\d{4})(\d\d)(\d\d)([t _](\d\d?:)|-(\d\d?:\d\d?:))', '\1-\2-\3 \5\6')
            .regexp_replace('^(\d{4})[-:](\d\d)[-:](\d\d)[- ](\d\d[:.]\d\d[:.]\d\d)', '\1-\2-\3 \4')
            .regexp_replace('^(\d{4})-(\d\d)$', '\1-\2-01')
            .regexp_replace('^([a-z]{3,12})\.?(?:[ -]| de )(\d{4})$', '\1 1 \2')
            .regexp_replace(
                '^([a-z]{3} \d+) (\d+:[\d:.]+(?: [a-z]{2,4}| [a-z]+/\S+| [+-]\d{4})*) (\d{4})$', '\1 \3 \2'
            )
            .regexp_replace('(\d)(st|nd|rd|th)\b( of)?', '\1')
            -- A remark in brackets is dropped, unless it is all that names the zone.
            .regexp_replace('( \d\d?:[\d:.]+(?: ?[ap]m)?|t[\d:.]+) ?[\[(](' || {{zone_names}} || ')[\])]$', '\1 \2')
            .regexp_replace('([\dz]) ?(\[[a-z_/+-]+\]|\([a-z ]+\))$', '\1')
            .rtrim() AS text
        FROM translated
    ), counted AS (
        -- After a colon stands a count of milliseconds, so :7 is .007. Only a count of three digits shows that they
        -- are not hundredths or frames.
        SELECT
            *, regexp_extract(text, '^(.*[ t]\d\d?):(\d\d?):(\d\d?):(\d{1,3})$', ['start', 'mi', 'ss', 'ms'])
                AS ticks
        FROM tidy
    ), fractioned AS (
        SELECT id, given_year, CASE
            WHEN ticks.ms <> '' AND source_id IN (SELECT source_id FROM counted WHERE length(ticks.ms) = 3)
                THEN ticks.start || ':' || lpad(ticks.mi, 2, '0') || ':' || lpad(ticks.ss, 2, '0') || '.'
                    || lpad(ticks.ms, 3, '0')
            ELSE text
        END AS text
        FROM counted
    ), dated AS (
        -- Two fields and then a clock are a day and a month. The hour must not be taken for the third field.
        SELECT id, given_year, text, regexp_extract(
            text,
            '^(\d\d?|[a-z]{3,12})([-/. ]{1,2})(\d\d?|[a-z]{3,12})\.?'
            || '((?:t|,? |_| at | - )\d\d?(?::\d\d|\.\d\d\.\d\d).*)?$',
            ['a', 'mark', 'b', 'clock']
        ) AS short
        FROM fractioned
    ), completed AS (
        SELECT
            id, short.a <> '' AND (short.clock <> '' OR NOT regexp_full_match(text, '[\d. ]+')) AS lacks_year,
            if(lacks_year, short.a || short.mark || short.b || '/' || given_year || short.clock, text) AS text
        FROM dated
    ), parts AS (
        -- AM is tried last, so that it does not take the first two letters of America/New_York.
        SELECT id, lacks_year, unnest(regexp_extract(
            text,
            '^(\d{1,4}|[a-z]{3,12})([-/. ]{1,2})(\d{1,2}|[a-z]{3,12})([-/., ]{1,3})(\d{1,4})\.?'
            || '(?:(t|,? |:|_| at | - )(\d{1,2})[:.](\d\d)(?:[:.](\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)??'
            || ' ?(z|utc?|gmt)?(?:([+-])(\d\d?)(?::?([0-5]\d))?)?(?: utc| ?(' || {{zone_names}} || '))?)?$',
            [
                'a', 'after_a', 'b', 'after_b', 'c', 'after_c', 'hh', 'mi', 'ss', 'fraction', 'half', 'utc', 'sign',
                'offset_hh', 'offset_mi', 'zone'
            ]
        ))
        FROM completed
    ), pieces AS (
        SELECT
            id, a, b, c, lacks_year,
            {{month_numbers}}[list_position({{month_names}}, a)] AS a_month,
            {{month_numbers}}[list_position({{month_names}}, b)] AS b_month,
            CASE length(c) WHEN 4 THEN c WHEN 2 THEN if(c < '69', '20', '19') || c END AS c_year,
            CASE length(a) WHEN 2 THEN if(a < '69', '20', '19') || a END AS a_year,
            CASE
                WHEN hh = '' THEN ' 00:00:00'
                ELSE ' ' || CASE
                    WHEN half = '' THEN hh::INTEGER
                    WHEN hh::INTEGER <= 12 THEN hh::INTEGER % 12 + if(half = 'p', 12, 0)
                END || ':' || mi || ':' || lpad(ss, 2, '0') || '.' || rpad(fraction, 6, '0')
            END AS clock,
            CASE
                WHEN sign <> ''
                    THEN (offset_hh::INTEGER * 3600 + ('0' || offset_mi)::INTEGER * 60) * if(sign = '-', -1, 1)
                WHEN utc <> '' THEN 0
            END AS utc_offset,
            CASE WHEN utc_offset IS NULL THEN nullif(zone, '') END AS zone_name
        FROM parts
        -- A short third field may be an hour: before a colon and less than a whole clock, or set off by a space.
        WHERE a <> '' AND (length(c) = 4 OR NOT (
            after_c = ':' AND CASE
                WHEN ss <> '' THEN after_b = ' ' AND length(a) < 4
                ELSE contains(after_b, ' ') OR length(a) < 4 AND c < '24'
            END
            OR after_b = ' ' AND NOT contains(after_a, ' ') AND regexp_full_match(a || b, '\d+')
        ))
    )
    SELECT
        id, utc_offset, zone_name, lacks_year,
        try_cast(CASE
            WHEN a_month IS NOT NULL THEN c_year || '-' || a_month || '-' || b
            WHEN length(a) = 4 THEN a || '-' || coalesce(b_month::VARCHAR, b) || '-' || c
            ELSE c_year || '-' || b_month || '-' || a
        END || clock AS TIMESTAMP) AS stamp,
        try_cast(c_year || '-' || b || '-' || a || clock AS TIMESTAMP) AS day_first,
        try_cast(c_year || '-' || a || '-' || b || clock AS TIMESTAMP) AS month_first,
        try_cast(CASE WHEN length(c) <= 2 THEN a_year || '-' || coalesce(b_month::VARCHAR, b) || '-' || c END || clock
            AS TIMESTAMP) AS year_first
    FROM pieces
    WHERE coalesce(abs(utc_offset), 0) <= 18 * 3600
) AS spelled
WHERE time_readings.rowid = spelled.id;
