-- A child at the length limit has no descendants, so neither its EWU nor its rest counts.

-- name: on_weighed
SELECT * REPLACE (NULL::{{amount}} AS ewu, slot AS last_slot) FROM {{rows}};
