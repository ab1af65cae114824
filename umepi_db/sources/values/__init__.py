"""Reads the distinct texts in `cells` as times, amounts and names."""
