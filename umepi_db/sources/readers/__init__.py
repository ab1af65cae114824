"""One reader for each format and each database, and one for frames. Each takes a `Source` and returns a `SourceSummary`."""
