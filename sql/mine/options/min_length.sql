-- --min-length, for nodes that are still too short. They count only for their descendants.

-- name: on_extensions
-- Nothing long enough can grow from an end whose rest has too few events, so that end has no EWU.
SELECT * REPLACE (CASE WHEN {{length}} + last_slot - slot >= {{min_length}} THEN ewu END AS ewu) FROM {{rows}};

-- name: on_weighed
SELECT * FROM {{rows}} WHERE ewu IS NOT NULL;

-- name: on_children
SELECT * FROM {{rows}} WHERE ewu >= {{threshold}};
