-- --no-repeat. An episode that holds an event twice has only such descendants.

-- name: on_children
SELECT * FROM {{rows}} ANTI JOIN (SELECT node AS parent, unnest(path) AS event FROM {{parents}}) USING (parent, event);

-- name: unused_events
-- Reads the {{promising}} events of {{nodes}} (see pruning/locally.sql). Yields those that their node does not hold.
SELECT * FROM {{promising}} ANTI JOIN (SELECT node, unnest(path) AS event FROM {{nodes}}) USING (node, event);
