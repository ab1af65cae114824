-- Reads a row of records. Yields one of its values as text, in the form that `cells` takes.
CASE
    WHEN NOT is_record THEN NULL
    WHEN json_type(record, {{pointer}}) <> 'DOUBLE' THEN json_extract_string(record, {{pointer}})
    WHEN {{is_name}} THEN regexp_replace(json_extract_string(record, {{pointer}}), '\.0$', '')
    ELSE chr(31) || json_extract_string(record, {{pointer}})
END
