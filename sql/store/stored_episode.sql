-- Reads _episodes and _runs. Yields what minimal_occurrences.sql needs to know of one stored episode.
(
    SELECT steps, dataset_id, load_id, mtd, occurrence_utility
    -- Renamed, because the macro's arguments have the columns' names.
    FROM {{episodes}} e (of_run, episode_rank)
    JOIN {{runs}} r (run) ON run = of_run
    WHERE of_run = {{run_id}} AND episode_rank = {{episode_id}}
)
