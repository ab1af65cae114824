-- What is stored, as the commands list it.

-- name: datasets
-- Reads datasets. Yields them all.
SELECT * FROM {{umepi}}.datasets ORDER BY dataset;

-- name: runs
-- Reads runs. Yields them all.
SELECT * FROM {{umepi}}.runs ORDER BY run_id;

-- name: options_in_use
-- Reads a {{result}} of runs. Yields, for each rule for steps and each part of a slice, whether any run has it.
SELECT
    count(min_gap) > 0 AS min_gap, count(max_gap) > 0 AS max_gap, bool_or(adjacent) AS adjacent,
    bool_or("without" <> []) AS "without", count("by") > 0 AS "by", count("where") > 0 AS "where"
FROM {{result}};

-- name: episodes
-- Reads all_episodes. Yields one run's episodes, best first, without the {{foreign}} columns of other kinds of run.
SELECT COLUMNS(lambda name: name NOT IN {{foreign}})
FROM {{umepi}}.all_episodes
WHERE run_id = {{run_id}} AND episode_id <= {{last}}
ORDER BY episode_id;

-- name: rules
-- Reads rules. Yields one run's rules, most confident first. Confidence is compared as an exact fraction.
SELECT * FROM {{umepi}}.rules
WHERE run_id = {{run_id}} AND support::HUGEINT * {{denominator}} >= antecedent_support::HUGEINT * {{numerator}}
ORDER BY confidence DESC, episode_id, split;

-- name: has_attempts
-- Reads a {{result}} of rules. Yields whether their run counted attempts.
SELECT count(attempts) > 0 FROM {{result}};
