-- Reads all {{choices}} from the {{lone_rests}} of the {{lone_ends}} of {{nodes}}. Yields them as rows of found.
SELECT
    path || list_select(events, chosen),
    {{length}} + len(chosen),
    {{threshold}} + slack,
    1,
    prefixes || [
        {'length': {{length}} + place - 1, 'support': CASE WHEN place = 1 THEN support ELSE 1 END}
        FOR place IN range(1, len(chosen) + 1) IF times[place + 1] > times[place]
    ]
FROM (
    SELECT *, [point] || list_select(points, chosen) AS times
    FROM (
        SELECT *, [position FOR position IN positions IF NOT list_contains(omitted, position)] AS chosen
        FROM ({{choices}})
        JOIN (
            SELECT
                node, range(1, count(*) + 1)::INTEGER[] AS positions,
                list(event ORDER BY position) AS events, list(point ORDER BY position) AS points
            FROM {{lone_rests}}
            GROUP BY node
        ) USING (node)
        JOIN (SELECT node, point, path, prefixes, support FROM {{nodes}} JOIN {{lone_ends}} USING (node)) USING (node)
    )
)
WHERE len(chosen) > 0;
