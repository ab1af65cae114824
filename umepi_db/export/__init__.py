"""Writes a run's tables to another database. Private."""
