-- Numbers time points through all sequences. From here on, time is only these numbers.

-- name: by_sequence
-- Reads source_points. Yields them with a number in place of the name of their sequence.
SELECT point_id, number AS sequence, time
FROM source_points
JOIN (
    SELECT sequence, (row_number() OVER (ORDER BY sequence))::INTEGER AS number
    FROM (SELECT DISTINCT sequence FROM source_points)
) USING (sequence);

-- name: in_order
-- Reads some {{points}} of numbered sequences. Yields them numbered in order, each with the number of points that lie
-- within the maximum duration after it and before it.
WITH numbered AS MATERIALIZED (
    SELECT
        *, (row_number() OVER (ORDER BY sequence, time))::INTEGER AS point,
        -- Time on one line for all sequences, which lie further apart on it than any occurrence can reach.
        (sequence::{{clock}} * {{sequence_stride}} + (time::{{clock}} - {{first_time}})) AS clock
    FROM {{points}}
),
clocks AS NOT MATERIALIZED (SELECT point, clock FROM numbered)
SELECT * EXCLUDE (clock)
FROM numbered
-- Joined back afterwards, because an ASOF join sorts all the columns that it carries.
JOIN (
    SELECT here.point, last.point - here.point AS points_after, here.point - first.point AS points_before
    FROM clocks here
    ASOF JOIN clocks last ON here.clock + {{reach}} >= last.clock
    ASOF JOIN clocks first ON here.clock - {{reach}} <= first.clock
) USING (point);
