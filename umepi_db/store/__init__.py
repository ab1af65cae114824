"""The `umepi` schema, in a file or behind a caller's connection. Private."""
