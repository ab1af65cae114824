-- Format 2: a second kind of run, more filters, and what they measure. Earlier runs have NULL in all of it.

-- name: upgrade
-- Reads a store of format 1. Yields the private tables of format 2.
-- "mine" or "discover"
ALTER TABLE {{umepi}}._runs ADD COLUMN kind VARCHAR;
ALTER TABLE {{umepi}}._runs ADD COLUMN min_sequences BIGINT;
ALTER TABLE {{umepi}}._runs ADD COLUMN no_repeat BOOLEAN;
ALTER TABLE {{umepi}}._runs ADD COLUMN closed BOOLEAN;
ALTER TABLE {{umepi}}._runs ADD COLUMN time_budget DOUBLE;
ALTER TABLE {{umepi}}._runs ADD COLUMN min_lift DOUBLE;
-- the value that a discovered list covers, each event counted once
ALTER TABLE {{umepi}}._runs ADD COLUMN covered_utility DECIMAL(38, 6);
-- `discover` has none of these three.
ALTER TABLE {{umepi}}._runs ALTER COLUMN min_length DROP NOT NULL;
ALTER TABLE {{umepi}}._runs ALTER COLUMN bound DROP NOT NULL;
ALTER TABLE {{umepi}}._runs ALTER COLUMN "order" DROP NOT NULL;

ALTER TABLE {{umepi}}._episodes ADD COLUMN sequences BIGINT;
ALTER TABLE {{umepi}}._episodes ADD COLUMN lift DOUBLE;
ALTER TABLE {{umepi}}._episodes ADD COLUMN excess_utility DECIMAL(38, 6);

-- name: _runs
-- Reads {{earlier}}, the _runs of format 1. Yields it as the upgrade would leave it.
SELECT
    *, NULL::VARCHAR AS kind, NULL::BIGINT AS min_sequences, NULL::BOOLEAN AS no_repeat, NULL::BOOLEAN AS closed,
    NULL::DOUBLE AS time_budget, NULL::DOUBLE AS min_lift, NULL::DECIMAL(38, 6) AS covered_utility
FROM {{earlier}};

-- name: _episodes
-- Reads {{earlier}}, the _episodes of format 1. Yields it as the upgrade would leave it.
SELECT *, NULL::BIGINT AS sequences, NULL::DOUBLE AS lift, NULL::DECIMAL(38, 6) AS excess_utility FROM {{earlier}};
