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
