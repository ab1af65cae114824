-- The HUEs. Reads a batch of {{nodes}}. Yields those that reach the threshold.
SELECT * FROM {{nodes}} WHERE utility >= {{threshold}};
