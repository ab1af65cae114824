-- Reads cells, price_cells and time_readings. Yields each distinct number as written, with its digits under each
-- convention: `by_point` if the point is the decimal mark, `by_comma` if the comma is. Only plain numbers are read
-- here; those with both NULL are left to spelled_numbers.
WITH written AS (
    SELECT DISTINCT source_id, 'quantity' AS role, quantity AS text FROM cells WHERE quantity IS NOT NULL
    UNION ALL
    SELECT DISTINCT source_id, 'amount', amount FROM cells WHERE amount IS NOT NULL
    UNION ALL
    SELECT DISTINCT source_id, 'amount', amount FROM price_cells WHERE amount IS NOT NULL
    UNION ALL
    SELECT source_id, 'time', text FROM time_readings
    WHERE whole IS NULL AND coalesce(stamp, day_first, month_first) IS NULL
)
SELECT
    source_id, role, text,
    CASE WHEN regexp_full_match(text, '-?\d+|\x1f-?\d+(\.\d+)?') THEN ltrim(text, chr(31)) END AS by_comma,
    -- not 1.234, whose point may separate thousands
    coalesce(by_comma, CASE WHEN regexp_full_match(text, '-?\d+\.(\d\d?|\d{4,})') THEN text END) AS by_point,
    NULL::VARCHAR AS currency
FROM written;
