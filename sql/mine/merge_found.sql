-- Reads what a worker has {{found}}. Yields the episodes that the threshold has not passed in the meantime.
SELECT * FROM {{found}} WHERE utility >= {{threshold}};
