-- Reads source_points. Yields the time points, numbered through all sequences in order, each with the number of
-- points that lie within the maximum duration after it and before it. From here on, time is only these numbers.
WITH numbered AS MATERIALIZED (
    SELECT
        point_id,
        sequence_number::INTEGER AS sequence,
        (row_number() OVER in_order)::INTEGER AS point,
        -- Time on one line for all sequences, which lie further apart on it than any occurrence can reach.
        (sequence_number::{{clock}} * {{sequence_stride}} + (time::{{clock}} - {{first_time}})) AS clock
    FROM {{snapshot}}.source_points
    JOIN (
        SELECT sequence, row_number() OVER (ORDER BY sequence) AS sequence_number
        FROM (SELECT DISTINCT sequence FROM {{snapshot}}.source_points)
    ) USING (sequence)
    WINDOW in_order AS (ORDER BY sequence_number, time)
)
SELECT
    here.point_id, here.point, here.sequence,
    last.point - here.point AS points_after, here.point - first.point AS points_before
FROM numbered here
ASOF JOIN numbered last ON here.clock + {{mtd}} >= last.clock
ASOF JOIN numbered first ON here.clock - {{mtd}} <= first.clock;
