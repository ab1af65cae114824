"""Reads the distinct texts in a table of cells as times, amounts and names."""

NUMBER_MARK = "\x1f"
"""Starts the text of a number that its source stored as one, so that no decimal convention applies. In SQL, chr(31)."""

MISSING = ("null", "none", "nan", "nat", "na", "n/a", "#n/a", "<na>", "\\n")
"""What exports write for a missing time or amount, in lower case."""
