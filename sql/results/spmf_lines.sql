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
