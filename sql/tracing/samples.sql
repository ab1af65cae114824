-- Samples of a tracer's data. A sample is made of whole lots, so that nearly every occurrence is in it or not, whole.

-- name: lots
-- Reads timeline. Yields the lots, each with a ticket from 0 to 1 that looks random but is always the same. A lot is
-- a sequence, or a part of a long one that is many windows long.
WITH sized AS (SELECT greatest(1000, 50 * avg(last_point - point))::BIGINT AS most_points FROM {{tracer}}.timeline),
lots AS (
    SELECT
        min(point) AS first_point, max(point) AS last_point, sum(through - before) AS instances,
        row_number() OVER (ORDER BY min(point)) AS number
    FROM {{tracer}}.timeline
    JOIN (SELECT sequence, min(point) AS first_of_sequence FROM {{tracer}}.timeline GROUP BY sequence) USING (sequence),
        sized
    GROUP BY sequence, (point - first_of_sequence) // most_points
)
-- Multiples of the golden ratio spread evenly, and fall into step with no period in the data.
SELECT first_point, last_point, instances, number * 2654435761 % 4294967296 / 4294967296 AS ticket FROM lots;

-- name: size
-- Reads lots. Yields how many lots, and how many instances, have a ticket below the $share.
SELECT count(*), coalesce(sum(instances), 0) FROM {{tracer}}.lots WHERE ticket < $share;

-- name: points
-- Reads the lots and timeline of the {{whole}}. Yields the points of the lots with a ticket below the $share. They keep
-- their numbers, and their windows end with their lot.
SELECT
    point, point_id, sequence,
    least(timeline.last_point, lot.last_point) - point AS points_after,
    point - greatest(timeline.first_point, lot.first_point) AS points_before
FROM {{whole}}.timeline
JOIN (
    SELECT first_point, last_point, unnest(range(first_point, last_point + 1))::INTEGER AS point
    FROM {{whole}}.lots WHERE ticket < $share
) lot USING (point);

-- name: instances
-- Reads points, and the instances of the {{whole}}. Yields those at the sample's points.
FROM {{whole}}.instances SEMI JOIN {{tracer}}.points USING (point);
