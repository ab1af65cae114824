-- Samples of a tracer's data. A sample is made of whole lots, so that hardly any occurrence is cut in two.

-- name: lots
-- Reads timeline. Yields the lots, each with a ticket from 0 to 1 that looks random but is always the same. A lot is
-- a sequence, or a part of a long one that is many windows long.
WITH sized AS (SELECT greatest(1000, 50 * avg(last_point - point))::BIGINT AS most_points FROM {{tracer}}.timeline),
lots AS (
    SELECT
        sequence, min(point) AS first_point, max(point) AS last_point, sum(through - before) AS instances,
        row_number() OVER (ORDER BY min(point)) AS number
    FROM {{tracer}}.timeline
    JOIN (SELECT sequence, min(point) AS first_of_sequence FROM {{tracer}}.timeline GROUP BY sequence) USING (sequence),
        sized
    GROUP BY sequence, (point - first_of_sequence) // most_points
)
-- Multiples of the golden ratio spread evenly, and fall into step with no period in the data.
SELECT * EXCLUDE (number), number * 2654435761 % 4294967296 / 4294967296 AS ticket FROM lots;

-- name: stretches
-- Reads lots. Yields those of one sample. With 4 {{parts}}, it holds about a quarter of the data.
FROM {{tracer}}.lots WHERE ticket * {{parts}} < 1;

-- name: size
-- Reads lots. Yields how many lots, and how many instances, that sample holds.
SELECT count(*), coalesce(sum(instances), 0) FROM ({% include 'tracing/samples:stretches' %});
