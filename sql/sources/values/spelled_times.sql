-- Reads the time_readings that are not plain, and fills in those that spell a date in another common way.
-- A date such as 03/04/2024 gets `day_first` and `month_first` in place of `stamp`.
UPDATE time_readings
SET stamp = spelled.stamp, day_first = spelled.day_first, month_first = spelled.month_first,
    utc_offset = spelled.utc_offset
FROM (
    WITH tidy AS (
        SELECT rowid AS id, lower(trimmed(text))
            .regexp_replace('[\s\pZ]+', ' ', 'g')
            .regexp_replace('^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ', '')
            .regexp_replace('^(\d{4})[年년] ?(\d+)[月월] ?(\d+)[日일] ?', '\1-\2-\3 ')
            .regexp_replace('^(\d{4})(\d\d)(\d\d)[t _](\d\d):?(\d\d):?(\d\d)', '\1-\2-\3 \4:\5:\6')
            .regexp_replace('^(\d{4})-(\d\d)$', '\1-\2-01')
            .regexp_replace('^([a-z]{3,9})[ -](\d{4})$', '\1 1 \2')
            .regexp_replace('^([a-z]{3} \d+) ([\d:]+) (\d{4})$', '\1 \3 \2')
            .regexp_replace('(\d)(st|nd|rd|th)\b( of)?', '\1')
            .regexp_replace('(\d) ?(\[[a-z_/+-]+\]|\([a-z ]+\))$', '\1')
            .rtrim() AS text
        FROM time_readings
        WHERE whole IS NULL AND stamp IS NULL AND length(text) < 100
    ), parts AS (
        SELECT id, unnest(regexp_extract(
            text,
            '^(\d{1,4}|[a-z]{3,9})[-/. ]{1,2}(\d{1,2}|[a-z]{3,9})[-/., ]{1,3}(\d{1,4})\.?'
            || '(?:(?:t|,? |:|_| at | - )(\d{1,2})[:.](\d\d)(?:[:.](\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)?'
            || ' ?(z|utc|gmt)?(?:([+-])(\d\d?)(?::?([0-5]\d))?)?(?: utc)?)?$',
            ['a', 'b', 'c', 'hh', 'mi', 'ss', 'fraction', 'half', 'utc', 'sign', 'offset_hh', 'offset_mi']
        ))
        FROM tidy
    ), pieces AS (
        SELECT
            id, a, b, c,
            (list_position({{month_names}}, a) - 1) % 12 + 1 AS a_month,
            (list_position({{month_names}}, b) - 1) % 12 + 1 AS b_month,
            CASE length(c) WHEN 4 THEN c WHEN 2 THEN if(c < '69', '20', '19') || c END AS c_year,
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
            END AS utc_offset
        FROM parts
        WHERE a <> ''
    )
    SELECT
        id, utc_offset,
        try_cast(CASE
            WHEN a_month IS NOT NULL THEN c_year || '-' || a_month || '-' || b
            WHEN length(a) = 4 THEN a || '-' || coalesce(b_month::VARCHAR, b) || '-' || c
            ELSE c_year || '-' || b_month || '-' || a
        END || clock AS TIMESTAMP) AS stamp,
        try_cast(c_year || '-' || b || '-' || a || clock AS TIMESTAMP) AS day_first,
        try_cast(c_year || '-' || a || '-' || b || clock AS TIMESTAMP) AS month_first
    FROM pieces
    WHERE coalesce(abs(utc_offset), 0) <= 18 * 3600
) AS spelled
WHERE time_readings.rowid = spelled.id;
