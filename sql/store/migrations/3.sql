-- Format 3: a run's options and figures as JSON, so that new ones need no migration. Earlier runs have NULL in them.

-- name: upgrade
-- Reads a store of format 2. Yields the private tables of format 3.
-- JSON as plain text, which a client reads without an extension.
ALTER TABLE {{umepi}}._runs ADD COLUMN options VARCHAR;
ALTER TABLE {{umepi}}._runs ADD COLUMN figures VARCHAR;
-- Not every kind of run has these.
ALTER TABLE {{umepi}}._runs ALTER COLUMN min_support DROP NOT NULL;
ALTER TABLE {{umepi}}._runs ALTER COLUMN shape DROP NOT NULL;
ALTER TABLE {{umepi}}._runs ALTER COLUMN max_episodes DROP NOT NULL;

-- name: _runs
-- Reads {{earlier}}, the _runs of format 2. Yields it as the upgrade would leave it.
SELECT *, NULL::VARCHAR AS options, NULL::VARCHAR AS figures FROM {{earlier}};
