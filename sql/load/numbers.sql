-- Reads number_readings. Yields each number as written in millionths, or why it has no value.
-- The rounding is done on the digits, half away from zero, so it is exact whatever their count or exponent.
WITH split AS (
    SELECT source_id, role, text, regexp_extract(
        if(list_contains({{comma_columns}}::VARCHAR[], source_id || ':' || role), by_comma, by_point),
        '^(-?)(\d*)\.?(\d*)[eE]?(.*)', ['sign', 'whole', 'fraction', 'exponent']
    ) AS part
    FROM number_readings
), shifted AS (
    SELECT
        source_id, role, text, part.sign,
        ltrim(part.whole || part.fraction, '0') AS digits,
        -- how many of the digits are worth a millionth or more
        if(digits = '', 0, length(digits) - length(part.fraction) + coalesce(try_cast(part.exponent AS INTEGER), 0) + 6)
            AS kept
    FROM split
), valued AS (
    SELECT *, CASE
        WHEN kept < 0 THEN 0
        WHEN kept <= 25 THEN (('0' || rpad(digits, kept::INTEGER, '0'))::HUGEINT + (digits[kept + 1] >= '5')::INTEGER)
            * if(sign = '-', -1, 1)
    END AS micros
    FROM shifted
)
SELECT
    source_id, role, text, micros, length(rtrim(digits, '0')) > kept AS rounded,
    CASE WHEN micros IS NULL THEN CASE
        WHEN kept > 25 THEN 'too large'
        WHEN is_missing(ltrim(text, chr(31))) THEN 'empty'
        ELSE 'unreadable'
    END END AS flaw,
    6 - length(regexp_extract(right('000000' || abs(micros), 6), '0*$')) AS decimals
FROM valued;
