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
