-- Format 3: a run's options and figures as JSON, so that new ones need no migration; the test of an order;
-- comparisons and matches; and readable names for events and sequences. Earlier runs have NULL in all of it.

-- name: upgrade
-- Reads a store of format 2. Yields the private tables of format 3.
-- JSON as plain text, which a client reads without an extension.
ALTER TABLE {{umepi}}._runs ADD COLUMN options VARCHAR;
ALTER TABLE {{umepi}}._runs ADD COLUMN figures VARCHAR;
-- Not every kind of run has these.
ALTER TABLE {{umepi}}._runs ALTER COLUMN min_support DROP NOT NULL;
ALTER TABLE {{umepi}}._runs ALTER COLUMN shape DROP NOT NULL;
ALTER TABLE {{umepi}}._runs ALTER COLUMN max_episodes DROP NOT NULL;

-- The test of an order.
ALTER TABLE {{umepi}}._episodes ADD COLUMN swapped_support BIGINT;
ALTER TABLE {{umepi}}._episodes ADD COLUMN ordered BOOLEAN;
-- What `compare` finds.
ALTER TABLE {{umepi}}._episodes ADD COLUMN group_name VARCHAR;
ALTER TABLE {{umepi}}._episodes ADD COLUMN in_group BIGINT;
ALTER TABLE {{umepi}}._episodes ADD COLUMN group_size BIGINT;
ALTER TABLE {{umepi}}._episodes ADD COLUMN in_others BIGINT;
ALTER TABLE {{umepi}}._episodes ADD COLUMN others_size BIGINT;
ALTER TABLE {{umepi}}._episodes ADD COLUMN utility_in_group DECIMAL(38, 6);
ALTER TABLE {{umepi}}._episodes ADD COLUMN utility_in_others DECIMAL(38, 6);
ALTER TABLE {{umepi}}._episodes ADD COLUMN odds_ratio DOUBLE;
-- What `match` finds. Columns called then_* are those of the run whose episodes it measured.
ALTER TABLE {{umepi}}._episodes ADD COLUMN rate DOUBLE;
ALTER TABLE {{umepi}}._episodes ADD COLUMN then_rate DOUBLE;
ALTER TABLE {{umepi}}._episodes ADD COLUMN then_lift DOUBLE;
ALTER TABLE {{umepi}}._episodes ADD COLUMN then_ordered BOOLEAN;
ALTER TABLE {{umepi}}._episodes ADD COLUMN verdict VARCHAR;

-- The cases that a run compared. `since` is included and `until` is not, and NULL is no limit.
CREATE TABLE {{umepi}}._cases (
    run_id INTEGER NOT NULL,
    case_id INTEGER NOT NULL,
    sequence VARCHAR NOT NULL,
    group_name VARCHAR NOT NULL,
    since BIGINT,
    until BIGINT
);

-- The name of the column that gave the sequence, as the first load's source spelled it.
ALTER TABLE {{umepi}}._datasets ADD COLUMN sequence_column VARCHAR;
-- The time of the latest return that the dataset has netted, as of this load.
ALTER TABLE {{umepi}}._loads ADD COLUMN last_return BIGINT;

-- How many rows of a load gave an event each label. The commonest over all loads is shown.
CREATE TABLE {{umepi}}._labels (
    dataset_id INTEGER NOT NULL,
    event VARCHAR NOT NULL,
    label VARCHAR NOT NULL,
    "rows" BIGINT NOT NULL
);

-- name: _runs
-- Reads {{earlier}}, the _runs of format 2. Yields it as the upgrade would leave it.
SELECT *, NULL::VARCHAR AS options, NULL::VARCHAR AS figures FROM {{earlier}};

-- name: _episodes
-- Reads {{earlier}}, the _episodes of format 2. Yields it as the upgrade would leave it.
SELECT
    *, NULL::BIGINT AS swapped_support, NULL::BOOLEAN AS ordered, NULL::VARCHAR AS group_name, NULL::BIGINT AS in_group,
    NULL::BIGINT AS group_size, NULL::BIGINT AS in_others, NULL::BIGINT AS others_size,
    NULL::DECIMAL(38, 6) AS utility_in_group, NULL::DECIMAL(38, 6) AS utility_in_others, NULL::DOUBLE AS odds_ratio,
    NULL::DOUBLE AS rate, NULL::DOUBLE AS then_rate, NULL::DOUBLE AS then_lift, NULL::BOOLEAN AS then_ordered,
    NULL::VARCHAR AS verdict
FROM {{earlier}};

-- name: _cases
-- Yields the new table, which is empty.
SELECT 0 AS run_id, 0 AS case_id, '' AS sequence, '' AS group_name, 0::BIGINT AS since, 0::BIGINT AS until LIMIT 0;

-- name: _datasets
-- Reads {{earlier}}, the _datasets of format 2. Yields it as the upgrade would leave it.
SELECT *, NULL::VARCHAR AS sequence_column FROM {{earlier}};

-- name: _loads
-- Reads {{earlier}}, the _loads of format 2. Yields it as the upgrade would leave it.
SELECT *, NULL::BIGINT AS last_return FROM {{earlier}};

-- name: _labels
-- Yields the new table, which is empty.
SELECT 0 AS dataset_id, '' AS event, '' AS label, 0::BIGINT AS "rows" LIMIT 0;
