-- Format 3: a run's options and figures as JSON, so that new ones need no migration; the test of an order;
-- and readable names for events and sequences. Earlier runs have NULL in all of it.

-- name: upgrade
-- Reads a store of format 2. Yields the private tables of format 3.
-- JSON as plain text, which a client reads without an extension.
ALTER TABLE {{umepi}}._runs ADD COLUMN options VARCHAR;
ALTER TABLE {{umepi}}._runs ADD COLUMN figures VARCHAR;
-- Not every kind of run has these.
ALTER TABLE {{umepi}}._runs ALTER COLUMN min_support DROP NOT NULL;
ALTER TABLE {{umepi}}._runs ALTER COLUMN shape DROP NOT NULL;
ALTER TABLE {{umepi}}._runs ALTER COLUMN max_episodes DROP NOT NULL;

ALTER TABLE {{umepi}}._episodes ADD COLUMN swapped_support BIGINT;
ALTER TABLE {{umepi}}._episodes ADD COLUMN ordered BOOLEAN;

-- as the first load's source spelled it
ALTER TABLE {{umepi}}._datasets ADD COLUMN sequence_column VARCHAR;
-- the time of the latest return that the dataset has netted, as of this load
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
SELECT *, NULL::BIGINT AS swapped_support, NULL::BOOLEAN AS ordered FROM {{earlier}};

-- name: _datasets
-- Reads {{earlier}}, the _datasets of format 2. Yields it as the upgrade would leave it.
SELECT *, NULL::VARCHAR AS sequence_column FROM {{earlier}};

-- name: _loads
-- Reads {{earlier}}, the _loads of format 2. Yields it as the upgrade would leave it.
SELECT *, NULL::BIGINT AS last_return FROM {{earlier}};

-- name: _labels
-- Yields the new table, which is empty.
SELECT 0 AS dataset_id, '' AS event, '' AS label, 0::BIGINT AS "rows" LIMIT 0;
