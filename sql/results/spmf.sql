-- Episodes in SPMF's output format.

-- name: names_in_run
-- Reads _event_types and _episodes. Yields the names of the events in the data that a run was mined on, and of those
-- that it was given though the data lacks them.
SELECT event FROM ({% include 'store/seen:event_types' %})
UNION
SELECT unnest(flatten(steps)) FROM {{umepi}}._episodes WHERE run_id = {{run_id}} AND support = 0;

-- name: names_in_result
-- Reads a {{result}} with episodes. Yields the names of their events.
SELECT unnest(flatten(steps)) FROM {{result}};

-- name: event_numbers
-- Reads the {{names}} of events. Yields each with its number in SPMF's format: its own if every name is a plain
-- number, else its place in alphabetical order.
SELECT
    event,
    bool_and(regexp_full_match(event, '0|[1-9][0-9]{0,8}')) OVER () AS is_own,
    CASE WHEN is_own THEN try_cast(event AS BIGINT) ELSE row_number() OVER (ORDER BY event) END AS number
FROM (SELECT DISTINCT event FROM ({{names}}) names (event));

-- name: lines
-- Reads a {{result}} with episodes, and {{event_numbers}}. Yields the lines that HUE-Span would write, after an @ITEM
-- line for each event whose name is not its number.
WITH numbers AS ({{event_numbers}}),
members AS (
    SELECT position, step, unnest(events) AS event
    FROM (SELECT rowid AS position, generate_subscripts(steps, 1) AS step, unnest(steps) AS events FROM {{result}})
),
step_texts AS (
    SELECT position, step, array_to_string(list_sort(list(number)), ' ') || ' -1 ' AS text
    FROM members JOIN numbers USING (event)
    GROUP BY position, step
)
SELECT line
FROM (
    SELECT 0 AS part, number AS position, '@ITEM=' || number || '=' || regexp_replace(event, '[\r\n]', ' ', 'g') AS line
    FROM numbers SEMI JOIN members USING (event)
    WHERE NOT is_own
    UNION ALL
    SELECT 1, position, text || '#UTIL: ' || {{utility}}
    FROM {{result}} result
    JOIN (SELECT position, string_agg(text, '' ORDER BY step) AS text FROM step_texts GROUP BY position)
        ON position = result.rowid
)
ORDER BY part, position;
