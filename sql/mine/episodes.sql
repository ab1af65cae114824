-- Reads found and event_order. Yields the run's episodes, named and ranked.
WITH by_name AS (
    SELECT
        event, name, row_number() OVER (ORDER BY name) AS place,
        if(regexp_matches(name, {{needs_quotes}}), '"' || replace(name, '"', '""') || '"', name) AS label
    FROM event_order
),
lookup AS (
    SELECT list(place ORDER BY event) AS places, list(name ORDER BY place) AS names, list(label ORDER BY place) AS labels
    FROM by_name
),
split AS (
    SELECT
        *,
        [
            list_sort([places[item % {{event_count}} + 1] FOR item IN path IF item // {{event_count}} = step])
            FOR step IN range(len(prefix_supports) + 1)
        ] AS step_places
    FROM found, lookup
),
named AS (
    SELECT
        [[names[place] FOR place IN step] FOR step IN step_places] AS steps,
        array_to_string([
            if(len(step) = 1, labels[step[1]], '{' || array_to_string([labels[place] FOR place IN step], ', ') || '}')
            FOR step IN step_places
        ], ' -> ') AS episode,
        length, utility, support, prefix_supports
    FROM split
)
SELECT
    (row_number() OVER (ORDER BY utility DESC, length, episode))::INTEGER AS episode_id,
    episode, steps, length, utility::DECIMAL(32, 0) * {{unit}}::DECIMAL(7, 6) AS utility, support, prefix_supports
FROM named
QUALIFY episode_id <= {{limit}};
