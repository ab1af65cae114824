-- Rows with no time, which may continue the row above.

-- name: fill
-- Reads cells, and gives each row with no time that of the nearest row above it in its source. Such a row also takes
-- the sequence of the row above, unless it names its own. A malformed row hands nothing down.
UPDATE cells
SET time = filled.time, sequence = filled.sequence
FROM (
    WITH judged AS (
        SELECT
            rowid AS cell, source_id, coalesce("row", rowid) AS place, sequence,
            if(problem IS NULL, time, NULL) AS own_time,
            problem IS NULL AND is_missing(time) AND time IS DISTINCT FROM incomplete_time() AS continues
        FROM cells
    )
    -- Each value is wrapped in a list, so that IGNORE NULLS skips only the rows that continue, and not empty values.
    SELECT
        cell, continues,
        (last_value(if(continues, NULL, [own_time]) IGNORE NULLS) OVER so_far)[1] AS time,
        (last_value(if(continues AND trimmed(sequence) IS NULL, NULL, [sequence]) IGNORE NULLS) OVER so_far)[1]
            AS sequence
    FROM judged
    WINDOW so_far AS (PARTITION BY source_id ORDER BY place ROWS UNBOUNDED PRECEDING)
) AS filled
WHERE cells.rowid = filled.cell AND filled.continues AND NOT is_missing(filled.time);

-- name: candidates
-- Reads cells and times. Yields how many rows have an event but no time.
SELECT count(trimmed(event))
FROM cells
WHERE problem IS NULL AND (time IS NULL OR time IN (SELECT text FROM times WHERE reason = 'empty time'::reason));
