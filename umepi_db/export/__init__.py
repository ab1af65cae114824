"""Writes a run's tables to another database. Private."""

from umepi_db.export.run import export_run, target_label

__all__ = ["export_run", "target_label"]
