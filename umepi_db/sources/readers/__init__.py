"""One reader for each kind of source. Each leaves its rows in the wanted table, and returns a `SourceSummary`."""
