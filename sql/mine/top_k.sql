-- Where a top-k search starts.

-- name: kth_best_event
-- Reads source_events and allowed_events. Yields the utility of the 1-episode at rank {{k}}, if there is one.
SELECT sum(utility) FROM source_events SEMI JOIN allowed_events USING (event_id)
{% if min_sequences > 1 %}JOIN points USING (point_id){% endif %}
GROUP BY event_id
HAVING count(*) >= {{min_support}}
    {% if min_sequences > 1 %}AND count(DISTINCT sequence) >= {{min_sequences}}{% endif %}
ORDER BY 1 DESC
LIMIT 1 OFFSET {{k}} - 1;

-- name: heaviest_window
-- Reads windows and source_events. Yields the utility of the heaviest window, and the smallest utilities in it that
-- can be left out without emptying a time point.
WITH heaviest AS (
    SELECT point AS first, point + points_after AS last FROM windows ORDER BY window_utility DESC, point LIMIT 1
),
members AS (
    SELECT utility, row_number() OVER (PARTITION BY point_id ORDER BY utility DESC) AS place
    FROM source_events
    SEMI JOIN (SELECT point_id FROM points, heaviest WHERE point BETWEEN first AND last) USING (point_id)
    SEMI JOIN allowed_events USING (event_id)
)
SELECT sum(utility), (list(utility ORDER BY utility) FILTER (place > 1))[:{{k}}] FROM members;

-- name: best_window
-- Reads windows and source_events. Yields about the most that one occurrence can be worth: the utility of the heaviest
-- window that holds every required event, or under a length limit that of the largest events of a heavy one.
{% if limits_length %}
SELECT coalesce(max(utility), 0)
FROM (
    SELECT list_sum(max(greatest(utility, 0), {{max_length}})) AS utility
    FROM (
        SELECT point AS first, unnest(range(point, point + points_after + 1)) AS point
        FROM (FROM windows WHERE own_window IS NOT NULL ORDER BY own_window DESC, point LIMIT {{heavy_windows}})
    )
    JOIN points USING (point)
    JOIN (FROM source_events SEMI JOIN allowed_events USING (event_id)) USING (point_id)
    GROUP BY first
)
{% else %}
SELECT coalesce(max(own_window), 0) FROM windows
{% endif %};

-- name: pilot_events
-- Reads source_events and allowed_events. Yields the required events and those that are worth most: {{least}} of them,
-- or up to {{most}} for as long as they hold less than {{percent}} percent of the rows.
SELECT event_id, meets
FROM (
    SELECT event_id, any_value(meets) AS meets, count(*) AS instances, sum(utility) AS utility
    FROM source_events
    JOIN allowed_events USING (event_id)
    GROUP BY event_id
    HAVING count(*) >= {{least_support}}
)
WINDOW by_worth AS (ORDER BY meets <> 0 DESC, utility DESC, event_id)
QUALIFY row_number() OVER by_worth <= if(
    100 * sum(instances) OVER by_worth < {{percent}} * sum(instances) OVER (), {{most}}, {{least}}
);

-- name: sample_points
-- Reads points. Yields every {{stride}}th block of them. Windows run on from one block into the next, which is
-- good enough for a guess.
SELECT * FROM points WHERE point // {{block}} % {{stride}} = 0;
