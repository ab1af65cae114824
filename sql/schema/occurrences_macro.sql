-- Yields the public table macro occurrences(run_id, episode_id).
CREATE MACRO {{umepi}}.occurrences(run_id, episode_id) AS TABLE {{minimal_occurrences}};
