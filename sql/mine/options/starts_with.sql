-- --starts-with. Its event comes first in the event order, so exactly the episodes that start with it grow from it.

-- name: on_events
SELECT * FROM {{rows}} WHERE event = 0;
