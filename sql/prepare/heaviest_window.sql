-- Reads windows and source_events. Yields the utility of the heaviest window, and the smallest utilities in it that
-- can be left out without emptying a time point.
WITH heaviest AS (
    SELECT point AS first, point + points_after AS last FROM windows ORDER BY window_utility DESC, point LIMIT 1
),
members AS (
    SELECT utility, row_number() OVER (PARTITION BY point_id ORDER BY utility DESC) AS place
    FROM source_events
    SEMI JOIN (SELECT point_id FROM points, heaviest WHERE point BETWEEN first AND last) USING (point_id)
    SEMI JOIN promising_events USING (event_id)
)
SELECT sum(utility), (list(utility ORDER BY utility) FILTER (place > 1))[:{{k}}] FROM members;
