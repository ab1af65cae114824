-- Reads cells, price_cells and time_readings. Yields each distinct number as written, with its digits under each
-- convention: `by_point` if the point is the decimal mark, `by_comma` if the comma is. NULL where it fits neither.
WITH written AS MATERIALIZED (
    SELECT DISTINCT source_id, 'quantity' AS role, quantity AS text FROM cells WHERE quantity IS NOT NULL
    UNION ALL
    SELECT DISTINCT source_id, 'amount', amount FROM cells WHERE amount IS NOT NULL
    UNION ALL
    SELECT DISTINCT source_id, 'amount', amount FROM price_cells WHERE amount IS NOT NULL
    UNION ALL
    SELECT source_id, 'time', text FROM time_readings
    WHERE whole IS NULL AND coalesce(stamp, day_first, month_first) IS NULL
), sorted AS NOT MATERIALIZED (
    SELECT *, regexp_full_match(text, '-?\d{1,30}|\x1f-?\d{1,30}(\.\d{1,30})?') AS is_plain FROM written
), signed AS (
    SELECT *, regexp_extract(
        trimmed(ltrim(text, chr(31))).regexp_replace('[\pZ\s]+', ' ', 'g')
            .translate('−’０１２３４５６７８９．，－', '-''0123456789.,-'),
        '^(\(|[-+])? ?(' || {{currency}} || ')? ?(\(|[-+])?([\d.,](?:[\d.,'' ]*[\d.,])?)((?:[eE][-+]?\d{1,3})?)'
        || ' ?(' || {{currency}} || ')? ?(\)|-)?$',
        ['before', 'prefix', 'after', 'digits', 'exponent', 'suffix', 'behind']
    ) AS part
    FROM sorted
    WHERE NOT is_plain
), spelled AS (
    SELECT
        source_id, role, text, part.digits, part.exponent, nullif(part.prefix || part.suffix, '') AS currency,
        CASE
            WHEN length(text) > 100 THEN NULL
            WHEN part.before || part.after || '|' || part.behind IN ('|', '+|') THEN ''
            WHEN part.before || part.after || '|' || part.behind IN ('-|', '|-', '(|)') THEN '-'
        END AS sign
    FROM signed
)
SELECT source_id, role, text, ltrim(text, chr(31)) AS by_point, by_point AS by_comma, NULL::VARCHAR AS currency
FROM sorted
WHERE is_plain
UNION ALL
SELECT
    source_id, role, text,
    CASE WHEN regexp_full_match(
        digits, '(\d+|[1-9]\d{0,2}((,\d{3})+|( \d{3})+|(''\d{3})+)|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?|\.\d+'
    ) THEN sign || translate(digits, ', ''', '') || exponent END AS by_point,
    CASE
        WHEN starts_with(text, chr(31)) THEN by_point
        WHEN regexp_full_match(digits, '(\d+|[1-9]\d{0,2}((\.\d{3})+|( \d{3})+|(''\d{3})+))(,\d*)?|,\d+')
            THEN sign || translate(digits, ',. ''', '.') || exponent
    END,
    currency
FROM spelled;
