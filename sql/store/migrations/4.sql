-- Format 4: more about the test of an order; how far attempts got; rules for steps; an order for events that share a
-- time; warning signs; kept columns and slices; and loads that take rows away. Earlier datasets and runs have none
-- of it.

-- name: upgrade
-- Reads a store of format 3. Yields the private tables of format 4.
ALTER TABLE {{umepi}}._episodes ADD COLUMN rearranged_support BIGINT;
-- The evidence that `ordered` needed, so that `match` can ask for the same.
ALTER TABLE {{umepi}}._episodes ADD COLUMN evidence_needed DOUBLE;
-- For each step, the attempts that reached it and whose deadline lies within the data. The list is kept as text,
-- because DuckDB 1.0 cannot read a column of lists that are all NULL.
ALTER TABLE {{umepi}}._episodes ADD COLUMN attempts VARCHAR;
-- How well the episode warns of the outcome of `compare --window`.
ALTER TABLE {{umepi}}._episodes ADD COLUMN times_seen BIGINT;
ALTER TABLE {{umepi}}._episodes ADD COLUMN times_followed BIGINT;
ALTER TABLE {{umepi}}._episodes ADD COLUMN usual_rate DOUBLE;
ALTER TABLE {{umepi}}._episodes ADD COLUMN warning_time DOUBLE;

-- The rules for steps have columns, because the stored macro cannot read JSON. Like `contains`, the list starts with
-- an item to be skipped.
ALTER TABLE {{umepi}}._runs ADD COLUMN min_gap BIGINT;
ALTER TABLE {{umepi}}._runs ADD COLUMN max_gap BIGINT;
ALTER TABLE {{umepi}}._runs ADD COLUMN adjacent BOOLEAN;
ALTER TABLE {{umepi}}._runs ADD COLUMN "without" VARCHAR[] DEFAULT [''];

-- What orders the rows of one sequence and time: 'rows', 'numbers', 'times' or 'texts'. With NULL, they are one point.
ALTER TABLE {{umepi}}._datasets ADD COLUMN ordering VARCHAR;
-- The points of one sequence and time sort by this text (see sources/ordering.sql).
ALTER TABLE {{umepi}}._points ADD COLUMN order_key VARCHAR;
-- A case also holds the points at the time `until` that come before this position.
ALTER TABLE {{umepi}}._cases ADD COLUMN until_position INTEGER;

-- With --keep, a row of _events is one line of the source, and `line_id` leads to its kept values.
ALTER TABLE {{umepi}}._events ADD COLUMN line_id BIGINT;
-- The load that took the row away. The row stays for as long as a run sees it.
ALTER TABLE {{umepi}}._events ADD COLUMN removed_by INTEGER;
-- A row's quantity is `quantity` plus this. A whole number takes far less room here than as a DECIMAL.
ALTER TABLE {{umepi}}._events ADD COLUMN whole_quantity BIGINT;
-- The kept values, as text. Loads add the columns value_1, value_2 and so on as they need them.
CREATE TABLE {{umepi}}._lines (dataset_id INTEGER NOT NULL, line_id BIGINT NOT NULL);
-- What netting has left out of _events, so that --replace-since can undo it. A negative quantity is a return, and a
-- positive one is the part of a sale that returns took back.
CREATE TABLE {{umepi}}._returns (
    dataset_id INTEGER NOT NULL,
    sequence VARCHAR NOT NULL,
    time BIGINT NOT NULL,
    order_key VARCHAR,
    "timestamp" TIMESTAMP,
    event VARCHAR NOT NULL,
    line_id BIGINT,
    quantity DECIMAL(38, 6) NOT NULL,
    utility DECIMAL(38, 6) NOT NULL
);

-- Two JSON texts: how the load read its sources, and the dataset's kept columns as of this load.
ALTER TABLE {{umepi}}._loads ADD COLUMN reading VARCHAR;
ALTER TABLE {{umepi}}._loads ADD COLUMN kept VARCHAR;
-- No row of the load is earlier than this.
ALTER TABLE {{umepi}}._loads ADD COLUMN first_time BIGINT;
-- Whether the ids of the points and event types that it sees may have gaps.
ALTER TABLE {{umepi}}._loads ADD COLUMN has_gaps BOOLEAN;
-- Whether some of the rows that it saw have been deleted, because no run needed them.
ALTER TABLE {{umepi}}._loads ADD COLUMN is_cleared BOOLEAN;
ALTER TABLE {{umepi}}._labels ADD COLUMN load_id INTEGER;

-- A slice is a hidden dataset. It has the line ids of its parent, and runs that see the same rows share it.
ALTER TABLE {{umepi}}._datasets ADD COLUMN parent_id INTEGER;
ALTER TABLE {{umepi}}._datasets ADD COLUMN fingerprint VARCHAR;
ALTER TABLE {{umepi}}._runs ADD COLUMN "where" VARCHAR;
ALTER TABLE {{umepi}}._runs ADD COLUMN "by" VARCHAR;
-- For a run on a slice: the load that the slice was cut from.
ALTER TABLE {{umepi}}._runs ADD COLUMN parent_load_id INTEGER;

-- name: _runs
-- Reads {{earlier}}, the _runs of format 3. Yields it as the upgrade would leave it.
SELECT
    *, NULL::BIGINT AS min_gap, NULL::BIGINT AS max_gap, NULL::BOOLEAN AS adjacent, [''] AS "without",
    NULL::VARCHAR AS "where", NULL::VARCHAR AS "by", NULL::INTEGER AS parent_load_id
FROM {{earlier}};

-- name: _datasets
-- Reads {{earlier}}, the _datasets of format 3. Yields it as the upgrade would leave it.
SELECT *, NULL::VARCHAR AS ordering, NULL::INTEGER AS parent_id, NULL::VARCHAR AS fingerprint FROM {{earlier}};

-- name: _points
-- Reads {{earlier}}, the _points of format 3. Yields it as the upgrade would leave it.
SELECT *, NULL::VARCHAR AS order_key FROM {{earlier}};

-- name: _cases
-- Reads {{earlier}}, the _cases of format 3. Yields it as the upgrade would leave it.
SELECT *, NULL::INTEGER AS until_position FROM {{earlier}};

-- name: _episodes
-- Reads {{earlier}}, the _episodes of format 3. Yields it as the upgrade would leave it.
SELECT
    *, NULL::BIGINT AS rearranged_support, NULL::DOUBLE AS evidence_needed, NULL::VARCHAR AS attempts,
    NULL::BIGINT AS times_seen, NULL::BIGINT AS times_followed, NULL::DOUBLE AS usual_rate, NULL::DOUBLE AS warning_time
FROM {{earlier}};

-- name: _events
-- Reads {{earlier}}, the _events of format 3. Yields it as the upgrade would leave it.
SELECT *, NULL::BIGINT AS line_id, NULL::INTEGER AS removed_by, NULL::BIGINT AS whole_quantity FROM {{earlier}};

-- name: _loads
-- Reads {{earlier}}, the _loads of format 3. Yields it as the upgrade would leave it.
SELECT
    *, NULL::VARCHAR AS reading, NULL::VARCHAR AS kept, NULL::BIGINT AS first_time, NULL::BOOLEAN AS has_gaps,
    NULL::BOOLEAN AS is_cleared
FROM {{earlier}};

-- name: _labels
-- Reads {{earlier}}, the _labels of format 3. Yields it as the upgrade would leave it.
SELECT *, NULL::INTEGER AS load_id FROM {{earlier}};

-- name: _lines
-- Yields the new table, which is empty.
SELECT 0 AS dataset_id, 0::BIGINT AS line_id LIMIT 0;

-- name: _returns
-- Yields the new table, which is empty.
SELECT
    0 AS dataset_id, '' AS sequence, 0::BIGINT AS time, '' AS order_key, NULL::TIMESTAMP AS "timestamp", '' AS event,
    0::BIGINT AS line_id, 0::DECIMAL(38, 6) AS quantity, 0::DECIMAL(38, 6) AS utility
LIMIT 0;
