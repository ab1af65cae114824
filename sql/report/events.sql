-- Reads _episodes and the data of their run. Yields each event of the first {{listed}} episodes, with its utility and
-- its number of rows in that data, most valuable first.
SELECT event, sum(utility) AS utility, count(*) AS event_rows
FROM {{umepi}}._event_types
JOIN {{umepi}}._utilities USING (dataset_id, event_id)
WHERE dataset_id = {{dataset_id}} AND load_id <= {{load_id}} AND event IN (
    SELECT unnest(flatten(steps)) FROM {{umepi}}._episodes WHERE run_id = {{run_id}} AND episode_id <= {{listed}}
)
GROUP BY event
ORDER BY utility DESC, event;
