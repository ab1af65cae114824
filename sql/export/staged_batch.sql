-- Reads the batch of rows that was last fetched. Yields them.
SELECT * FROM batch;
