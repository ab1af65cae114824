-- Runs in PostgreSQL. Yields one value in the form that `cells` takes.
CASE
    WHEN pg_typeof({{column}}) = 'timestamptz'::regtype THEN replace({{column}}::text, '+00', 'Z')
    WHEN pg_typeof({{column}}) NOT IN ('numeric'::regtype, 'float4'::regtype, 'float8'::regtype) THEN {{column}}::text
    WHEN {{is_name}} THEN nullif({{column}}::text, 'NaN')
    ELSE chr(31) || {{column}}::text
END
