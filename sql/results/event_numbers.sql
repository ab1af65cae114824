-- Reads the {{names}} of events. Yields each with its number in SPMF's format: its own if every name is a plain
-- number, else its place in alphabetical order.
SELECT
    event,
    bool_and(regexp_full_match(event, '0|[1-9][0-9]{0,8}')) OVER () AS is_own,
    CASE WHEN is_own THEN try_cast(event AS BIGINT) ELSE row_number() OVER (ORDER BY event) END AS number
FROM (SELECT DISTINCT event FROM ({{names}}) names (event));
