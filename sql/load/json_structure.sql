-- Reads records. Yields each shape that they come in, as a JSON object of keys and types, in order of first use.
SELECT json_structure(record)::VARCHAR AS shape FROM records WHERE is_record GROUP BY shape ORDER BY min(number);
