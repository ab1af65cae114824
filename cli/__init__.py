"""The `umepi-db` command. Installed as `umepi_db.cli`."""
