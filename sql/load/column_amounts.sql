-- Reads numbers. Yields the amounts of a column, keyed by their source and their text.
SELECT source_id, text, micros, flaw FROM numbers WHERE role = 'amount'
