"""The occurrences, rooms and lift of given episodes, found on a snapshot of the data."""
