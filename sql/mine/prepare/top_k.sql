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

-- name: heavy_windows
-- Reads {{windows}} and source_events. Yields, of the {{count}} heaviest that hold every required event, those of
-- {{least_events}} events or more, heaviest first: the utility, or under a length limit that of the largest events; and
-- the {{k}} smallest utilities that can be left out without emptying a time point.
WITH members AS (
    SELECT
        first, greatest(utility, 0)::{{amount}} AS gain,
        row_number() OVER (PARTITION BY first, point_id ORDER BY utility DESC) > 1 AS is_optional
    FROM source_events
    JOIN (
        SELECT first, point_id
        FROM points
        JOIN (
            SELECT point AS first, unnest(range(point, point + points_after + 1)) AS point
            FROM (FROM {{windows}} WHERE own_window IS NOT NULL ORDER BY own_window DESC, point LIMIT {{count}})
        ) USING (point)
    ) USING (point_id)
    SEMI JOIN allowed_events USING (event_id)
)
SELECT
    {% if is_short %}list_sum(max(gain, {{max_length}})){% else %}sum(gain){% endif %} AS utility,
    coalesce(list_sort(list(gain) FILTER (is_optional))[:{{k}}], [])
FROM members
GROUP BY first
HAVING count(*) >= {{least_events}}
ORDER BY utility DESC, first;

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
