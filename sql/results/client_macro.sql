-- Yields a temporary stand-in for the occurrences macro (see client_names.sql).
CREATE TEMPORARY MACRO occurrences(run_id, episode_id) AS TABLE FROM {{umepi}}.occurrences(run_id, episode_id);
