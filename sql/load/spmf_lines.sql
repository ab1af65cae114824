-- Reads the numbered lines of an SPMF file. Yields each data line split into items and utilities, or its problem.
WITH data_lines AS (
    SELECT number, line, string_split(line, ':') AS parts
    FROM (SELECT number, trim(replace(line, chr(9), ' ')) AS line FROM lines)
    WHERE line <> '' AND line[1] NOT IN ('#', '%', '@')
), split AS (
    SELECT
        number, line, len(parts) AS parts, trim(parts[2]) AS total,
        list_filter(string_split(parts[1], ' '), lambda item: item <> '') AS items,
        list_filter(string_split(parts[3], ' '), lambda utility: utility <> '') AS utilities
    FROM data_lines
)
SELECT number, items, total, utilities, CASE
    WHEN parts NOT IN (1, 3) THEN 'is not `items:total:utilities`'
    WHEN parts = 3 AND len(items) <> len(utilities)
        THEN 'has ' || len(items) || ' items but ' || len(utilities) || ' utilities'
    WHEN list_has_any(items, ['-1', '-2']) THEN 'has the -1 or -2 of a sequence database, not one time point'
    WHEN parts = 3 AND try_cast(total AS DOUBLE) IS NULL THEN 'has a total that is not a number'
END || ': ' || left(line, 80) AS problem
FROM split;
