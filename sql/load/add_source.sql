-- Yields one row for `sources`.
SELECT {{source_id}}, {{source}}, {{fingerprint}}, {{row_shift}};
