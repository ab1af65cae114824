-- Typed values in the form that a cell takes. Some run on a caller's connection, so none depends on a setting.

-- name: text
-- Yields a value as its type writes it.
CAST({{column}} AS VARCHAR)

-- name: number
-- Yields a float or a decimal, marked as a number.
chr(31) || CAST({{column}} AS VARCHAR)

-- name: float_name
-- Yields a float as a name. pandas turns ids into floats as soon as one is missing.
CASE WHEN NOT isnan({{column}}) THEN regexp_replace(CAST({{column}} AS VARCHAR), '\.0$', '') END

-- name: truth
-- Yields a boolean as 0 or 1.
CAST(CAST({{column}} AS INTEGER) AS VARCHAR)

-- name: bytes
-- Yields bytes as UTF-8 if they are, because some writers of Parquet do not mark text as text.
coalesce(try(decode({{column}})), CAST({{column}} AS VARCHAR))

-- name: nested
-- Yields a list or a record as JSON.
CAST(to_json({{column}}) AS VARCHAR)

-- name: instant
-- Yields a timestamp with a zone in UTC. It goes by its count of ticks, because `timezone` follows the Calendar.
-- Infinity has no count.
coalesce(
    CAST(
        {% if has_nanoseconds %}make_timestamp_ns(epoch_ns({{column}}))
        {% else %}make_timestamp(epoch_us({{column}})){% endif %} AS VARCHAR
    ) || 'Z',
    CAST({{column}} AS VARCHAR)
)

-- name: json
-- Yields the one value that a JSON text holds, and fails on an array or an object. A number keeps its digits.
CASE
    WHEN regexp_matches({{column}}, '^\s*[\[{]') THEN error({{refusal}})
    WHEN regexp_matches({{column}}, '^\s*[-\d]') THEN chr(31) || trimmed({{column}})
    ELSE json_extract_string({{column}}, '$')
END
