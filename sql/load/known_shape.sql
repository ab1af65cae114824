-- Reads _points. Yields whether a dataset has sequence keys, and its last time.
SELECT bool_or(sequence <> ''), max(time) FROM {{umepi}}._points WHERE dataset_id = {{dataset_id}};
