"""Private DuckDBs, the statements that run in them, scratch files, and the PostgreSQL driver. Private."""
