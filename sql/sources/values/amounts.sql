-- Each distinct number, from its text to its value.

-- name: written
-- Reads one column of a table of cells. Yields its distinct texts, as a part of `readings`.
-- It is not DISTINCT, which would hash the role for each row too.
SELECT source_id, {{role}} AS role, {{cell}} AS text FROM {{cells}} WHERE {{cell}} IS NOT NULL GROUP BY 1, 3 UNION ALL

-- name: readings
-- Reads {{written}} and time_readings. Yields each distinct number as written, with its digits under each
-- convention: `by_point` if the point is the decimal mark, `by_comma` if the comma is. Only plain numbers are read
-- here; those with both NULL are left to spelled_numbers.
WITH written AS (
    {{written}}
    SELECT source_id, 'time' AS role, text FROM time_readings
    WHERE whole IS NULL AND coalesce(stamp, day_first, month_first) IS NULL
)
SELECT
    source_id, role, text,
    CASE WHEN regexp_full_match(text, '-?\d+|\x1f-?\d+(\.\d+)?') THEN unmarked(text) END AS by_comma,
    -- not 1.234, whose point may separate thousands
    coalesce(by_comma, CASE WHEN regexp_full_match(text, '-?\d+\.(\d\d?|\d{4,})') THEN text END) AS by_point,
    NULL::VARCHAR AS currency
FROM written;

-- name: evidence
-- Reads number_readings. Yields, for each column of each source, what its numbers say about the decimal mark.
SELECT
    source_id, role,
    count(*) - count(by_point) AS unread,
    count(*) FILTER (by_point IS NOT NULL AND by_comma IS NULL) AS only_point,
    count(*) FILTER (by_comma IS NOT NULL AND by_point IS NULL) AS only_comma,
    min(text) FILTER (by_point <> by_comma) AS either_way,
    list(DISTINCT currency ORDER BY currency) FILTER (currency IS NOT NULL) AS currencies
FROM number_readings
GROUP BY source_id, role
ORDER BY source_id, role;

-- name: numbers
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
        WHEN is_missing(unmarked(text)) THEN 'empty'
        ELSE 'unreadable'
    END END AS flaw,
    6 - length(regexp_extract(right('000000' || abs(micros), 6), '0*$')) AS decimals
FROM valued;

-- name: ranges
-- Reads numbers. Yields, for quantities and for amounts, the decimals and size they need, and one that was rounded.
-- Negative ones count only where their rows are used.
SELECT role, max(decimals), max(abs(micros))::VARCHAR, min(unmarked(text)) FILTER (rounded)
FROM numbers
WHERE role <> 'time' AND (micros >= 0 OR micros < 0 AND if(role = 'quantity', {{nets_returns}}, {{keeps_losses}}))
GROUP BY role;

-- name: of_columns
-- Reads numbers. Yields the amounts of a column, keyed by their source and their text.
SELECT source_id, text, micros, flaw FROM numbers WHERE role = 'amount'
