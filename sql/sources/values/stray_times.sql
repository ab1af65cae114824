-- Times that are unlikely to be true.

-- name: parts
-- Reads coded. Yields the usable rows in each part of their period that has any.
SELECT count(*) AS "rows", min(time) AS first, max(time) AS last, min("timestamp") AS stamp
FROM coded
WHERE reason IS NULL
GROUP BY (time - {{first}}) // {{width}}
ORDER BY first;

-- name: rounded
-- Reads time_readings. Yields a long number with six digits at most, if it is written as spreadsheets write it, or if
-- there are several and no others.
WITH judged AS (
    SELECT
        unmarked(text) AS number,
        whole IS NULL AND regexp_full_match(number, '\d([.,]\d{1,5})?E\+(09|1\d)') AS is_shortened,
        (whole IS NULL OR whole % 10000 = 0) AND regexp_full_match(number, '\d{6}0{4,}(\.0)?') AS is_round
    FROM time_readings
)
SELECT coalesce(min(number) FILTER (is_shortened), min(number))
FROM judged
HAVING bool_or(is_shortened) OR count(*) > 1 AND bool_and(is_round) AND min(strlen(number)) > 10;
