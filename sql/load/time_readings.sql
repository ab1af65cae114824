-- Reads cells. Yields each distinct time as written, read already if it is a plain integer or ISO 8601.
-- `stamp` is the wall clock as written, and `utc_offset` is in seconds, NULL when none is written.
WITH written AS (
    SELECT DISTINCT source_id, time AS text FROM cells WHERE time IS NOT NULL
), plain AS (
    SELECT
        *,
        CASE WHEN regexp_full_match(text, '-?\d{1,19}') THEN try_cast(text AS BIGINT) END AS whole,
        CASE
            WHEN {{format}} IS NOT NULL THEN NULL
            WHEN regexp_full_match(text, '\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d{1,6})?Z?)?)?')
                THEN try_cast(text AS TIMESTAMP)
        END AS stamp
    FROM written
)
SELECT
    source_id, text, whole, stamp, NULL::TIMESTAMP AS day_first, NULL::TIMESTAMP AS month_first,
    CASE WHEN stamp IS NOT NULL AND ends_with(text, 'Z') THEN 0 END AS utc_offset
FROM plain;
