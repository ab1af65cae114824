-- Reads a row of records. Yields why it cannot be an event, or NULL.
CASE
    WHEN NOT is_record THEN 'is not a JSON object: ' || left(record, 80)
    WHEN list_has_any(json_type(record, {{pointers}}), ['ARRAY', 'OBJECT'])
        THEN 'has an array or an object where one value belongs: ' || left(record, 80)
END
