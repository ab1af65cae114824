-- SPMF's files of one time point a line.

-- name: lines
-- Reads the numbered lines of an SPMF file. Yields each data line split into items and utilities, or its problem.
-- `rough` serves only to check the line; the utilities themselves stay text.
WITH data_lines AS (
    SELECT number, line, string_split(line, ':') AS parts
    FROM (
        SELECT number, trim(
            if(contains(line, '  ') OR contains(line, chr(9)), regexp_replace(line, '[ \t]+', ' ', 'g'), line)
        ) AS line
        FROM lines
    )
    WHERE line <> '' AND line[1] NOT IN ('#', '%', '@')
), split AS (
    SELECT
        number, line, len(parts) AS parts, trim(parts[2]) AS total,
        string_split(nullif(trim(parts[1]), ''), ' ') AS items, string_split(nullif(trim(parts[3]), ''), ' ') AS utilities
    FROM data_lines
)
SELECT number, items, total, utilities, try_cast(utilities AS DOUBLE[]) AS rough, CASE
    WHEN parts NOT IN (1, 3) THEN 'is not `items:total:utilities`'
    WHEN parts = 3 AND len(items) IS DISTINCT FROM len(utilities)
        THEN 'has ' || coalesce(len(items), 0) || ' items but ' || coalesce(len(utilities), 0) || ' utilities'
    WHEN list_contains(items, '-1') OR list_contains(items, '-2')
        THEN 'has the -1 or -2 of a sequence database, not one time point'
    WHEN parts = 3 AND try_cast(total AS DOUBLE) IS NULL THEN 'has a total that is not a number'
    WHEN list_count(rough) < len(rough) THEN 'has a utility that is not a number'
END || ': ' || left(line, 80) AS problem
FROM split;

-- name: checks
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

-- name: items
-- Reads spmf_lines, and the @ITEM lines. Yields one row for each item of a line, and one for each bad line.
(
    WITH names AS (
        SELECT trim(named.item) AS item, arg_max(trimmed(named.name), number) AS name
        FROM (
            SELECT number, regexp_extract(line, '^\s*@ITEM=([^=]+)=(.*)', ['item', 'name']) AS named
            FROM lines
            WHERE contains(line, '@ITEM=')
        )
        GROUP BY ALL
    ), items AS (
        SELECT number, unnest(items) AS item, unnest(utilities) AS utility FROM spmf_lines WHERE problem IS NULL
    )
    SELECT
        number, number + {{lines_before}} AS time, coalesce(name, item) AS event, coalesce(utility, '1') AS utility,
        NULL AS problem
    FROM items
    LEFT JOIN names USING (item)
    UNION ALL
    SELECT number, NULL, NULL, NULL, problem FROM spmf_lines WHERE problem IS NOT NULL
)
