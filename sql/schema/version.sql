-- Reads _format. Yields the store's format version.
SELECT version FROM {{umepi}}._format;
