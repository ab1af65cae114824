"""Every non-trivial SQL statement, one a file. Installed as `umepi_db.sql`."""
