"""One reader for each kind of source. Each leaves its rows in `cells`, and returns a `SourceSummary`."""
