-- Reads records. Yields the keys that any of them has, as one nested JSON object.
SELECT json_group_structure(record::JSON)::VARCHAR FROM records WHERE is_record;
