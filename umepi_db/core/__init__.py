"""Errors, options, and how episodes, amounts and durations are written. Private, and free of DuckDB."""
