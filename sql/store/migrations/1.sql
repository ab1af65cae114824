-- Format 1, from which every store starts.

-- name: upgrade
-- Yields the private tables of format 1, in the schema {{umepi}}.
-- Rows of data are only added or deleted, never updated, so a run stays true: it names a dataset_id and the
-- last load_id that it saw.
CREATE SCHEMA IF NOT EXISTS {{umepi}};

-- One row. Ids come from here so that none is ever used twice.
CREATE TABLE {{umepi}}._format AS
SELECT 1 AS version, 0 AS last_dataset_id, 0 AS last_load_id, 0 AS last_run_id;

-- A replaced dataset stays, no longer current, for as long as a run was mined on it.
CREATE TABLE {{umepi}}._datasets (
    dataset_id INTEGER NOT NULL,
    dataset VARCHAR NOT NULL,
    is_current BOOLEAN NOT NULL,
    -- NULL for plain integers, 'microsecond' for unbucketed timestamps, else the bucket
    time_unit VARCHAR,
    timezone VARCHAR
);

-- sequences, time_points, event_types and total_utility describe the whole dataset as of this load.
CREATE TABLE {{umepi}}._loads (
    load_id INTEGER NOT NULL,
    dataset_id INTEGER NOT NULL,
    loaded_at TIMESTAMP NOT NULL,
    decimals INTEGER NOT NULL,
    sequences BIGINT NOT NULL,
    time_points BIGINT NOT NULL,
    event_types BIGINT NOT NULL,
    total_utility DECIMAL(38, 6) NOT NULL
);

CREATE TABLE {{umepi}}._sources (
    dataset_id INTEGER NOT NULL,
    load_id INTEGER NOT NULL,
    source VARCHAR NOT NULL,
    fingerprint VARCHAR
);

-- point_id and event_id count from 0 within a dataset, in no promised order.
CREATE TABLE {{umepi}}._points (
    dataset_id INTEGER NOT NULL,
    point_id INTEGER NOT NULL,
    -- '' when the data has no sequence column
    sequence VARCHAR NOT NULL,
    time BIGINT NOT NULL,
    "timestamp" TIMESTAMP
);

CREATE TABLE {{umepi}}._event_types (
    dataset_id INTEGER NOT NULL,
    event_id INTEGER NOT NULL,
    event VARCHAR NOT NULL
);

-- One row for each load, point and event. Utility is units / 10^decimals, with the decimals of its load.
CREATE TABLE {{umepi}}._events (
    dataset_id INTEGER NOT NULL,
    load_id INTEGER NOT NULL,
    point_id INTEGER NOT NULL,
    event_id INTEGER NOT NULL,
    quantity DECIMAL(38, 6) NOT NULL,
    units BIGINT NOT NULL
);

CREATE TABLE {{umepi}}._rejects (
    dataset_id INTEGER NOT NULL,
    load_id INTEGER NOT NULL,
    source VARCHAR NOT NULL,
    "row" BIGINT NOT NULL,
    reason VARCHAR NOT NULL,
    -- the row's values for each role, as they were read
    record VARCHAR
);

CREATE TABLE {{umepi}}._runs (
    run_id INTEGER NOT NULL,
    dataset VARCHAR NOT NULL,
    status VARCHAR NOT NULL,
    episodes BIGINT NOT NULL,
    candidates BIGINT NOT NULL,
    seconds DOUBLE NOT NULL,
    threshold DECIMAL(38, 6) NOT NULL,
    total_utility DECIMAL(38, 6) NOT NULL,
    min_util DOUBLE,
    min_util_abs DECIMAL(38, 6),
    top_k BIGINT,
    mtd BIGINT NOT NULL,
    time_unit VARCHAR,
    min_length BIGINT NOT NULL,
    max_length BIGINT,
    min_support BIGINT NOT NULL,
    -- Both start with an item to be skipped: DuckDB 1.0 cannot read a column of nothing but empty lists.
    "contains" VARCHAR[] NOT NULL,
    "exclude" VARCHAR[] NOT NULL,
    starts_with VARCHAR,
    ends_with VARCHAR,
    shape VARCHAR NOT NULL,
    occurrence_utility VARCHAR NOT NULL,
    bound VARCHAR NOT NULL,
    "order" VARCHAR NOT NULL,
    max_episodes BIGINT NOT NULL,
    timeout DOUBLE,
    memory_limit VARCHAR,
    threads INTEGER,
    workers INTEGER,
    scheduler VARCHAR,
    started_at TIMESTAMP NOT NULL,
    version VARCHAR NOT NULL,
    dataset_id INTEGER NOT NULL,
    load_id INTEGER NOT NULL
);

CREATE TABLE {{umepi}}._episodes (
    run_id INTEGER NOT NULL,
    episode_id INTEGER NOT NULL,
    episode VARCHAR NOT NULL,
    steps VARCHAR[][] NOT NULL,
    length INTEGER NOT NULL,
    utility DECIMAL(38, 6) NOT NULL,
    support BIGINT NOT NULL,
    -- for each step, the support of the steps before it; 0 for the first
    prefix_supports BIGINT[] NOT NULL
);
