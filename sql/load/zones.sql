-- Yields the names of the time zones that DuckDB knows.
SELECT name FROM pg_timezone_names();
