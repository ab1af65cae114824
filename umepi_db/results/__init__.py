"""Stored runs, read back and written out. Private."""
