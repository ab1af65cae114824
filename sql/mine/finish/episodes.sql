-- Reads found and event_order. Yields the run's episodes, named and ranked.
WITH lookup AS (
    SELECT
        list(place ORDER BY event) AS places, list(name ORDER BY place) AS names,
        bool_or(regexp_matches(name, {{needs_quotes}})) AS any_quotes
    FROM (SELECT event, name, (row_number() OVER (ORDER BY name))::INTEGER AS place FROM event_order)
),
split AS (
    SELECT
        [
            list_select(names, list_sort([places[event + 1] FOR event IN path[cuts[step] + 1:cuts[step + 1]]]))
            FOR step IN range(1, len(cuts))
        ] AS steps,
        length, utility, support, sequences, [prefix.support FOR prefix IN prefixes] AS prefix_supports, any_quotes
    FROM (
        SELECT *, [prefix.length FOR prefix IN prefixes] || [length] AS cuts
        -- In halves, because DuckDB gives a table of under 120,000 rows to one thread.
        FROM (FROM found WHERE rowid % 2 = 0 UNION ALL FROM found WHERE rowid % 2 = 1)
    ), lookup
),
labelled AS (
    SELECT
        *,
        CASE WHEN any_quotes THEN [
            [if(regexp_matches(name, {{needs_quotes}}), '"' || replace(name, '"', '""') || '"', name) FOR name IN step]
            FOR step IN steps
        ] ELSE steps END AS labels
    FROM split
),
named AS (
    SELECT
        *,
        array_to_string(
            [if(len(step) = 1, step[1], '{' || array_to_string(step, ', ') || '}') FOR step IN labels], ' -> '
        ) AS episode
    FROM labelled
)
SELECT
    (row_number() OVER (ORDER BY utility DESC, length, episode))::INTEGER AS episode_id,
    episode, steps, length, utility::DECIMAL(32, 0) * {{unit}}::DECIMAL(7, 6) AS utility,
    support, sequences, prefix_supports
FROM named
QUALIFY episode_id <= {{limit}};
