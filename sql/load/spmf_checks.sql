-- Reads spmf_lines. Yields how many lines have utilities, the first that has none, and those whose total is off.
SELECT
    count(utilities), min(number) FILTER (utilities IS NULL AND items IS NOT NULL),
    count(*) FILTER (total_is_off), min(number) FILTER (total_is_off)
FROM (
    SELECT
        number, items, utilities,
        abs(list_sum(rough) - try_cast(total AS DOUBLE))
            > 1e-9 * abs(try_cast(total AS DOUBLE)) AS total_is_off
    FROM spmf_lines
    WHERE problem IS NULL
);
