-- Reads the number_readings that are not plain, and fills in those that have grouped digits, a currency, an exponent
-- or another way to write the sign. An apostrophe before it all only keeps a spreadsheet from seeing a formula.
UPDATE number_readings
SET by_point = spelled.by_point, by_comma = spelled.by_comma, currency = spelled.currency
FROM (
    WITH parts AS (
        SELECT rowid AS id, starts_with(text, chr(31)) AS is_stored_number, unnest(regexp_extract(
            trimmed(unmarked(text))
                .regexp_replace('[\pZ\s]+', ' ', 'g')
                .translate('−’０１２３４５６７８９．，－', '-''0123456789.,-'),
            '^''?(\(|[-+])? ?(' || {{currency}} || ')? ?(\(|[-+])?([\d.,](?:[\d.,'' ]*[\d.,])?)([eE][-+]?\d{1,3})?'
            || ' ?(' || {{currency}} || ')? ?(\)|-)?$',
            ['opening', 'prefix', 'inside', 'digits', 'exponent', 'suffix', 'closing']
        ))
        FROM number_readings
        WHERE by_point IS NULL AND length(text) <= 100
    ), signed AS (
        SELECT *, CASE
            WHEN opening || inside || '|' || closing IN ('|', '+|') THEN ''
            WHEN opening || inside || '|' || closing IN ('-|', '|-', '(|)') THEN '-'
        END AS sign
        FROM parts
    )
    SELECT
        id,
        CASE WHEN regexp_full_match(
            digits, '(\d+|[1-9]\d{0,2}((,\d{3})+|( \d{3})+|(''\d{3})+)|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?|\.\d+'
        ) THEN sign || translate(digits, ', ''', '') || exponent END AS by_point,
        CASE
            WHEN is_stored_number THEN by_point
            WHEN regexp_full_match(digits, '(\d+|[1-9]\d{0,2}((\.\d{3})+|( \d{3})+|(''\d{3})+))(,\d*)?|,\d+')
                THEN sign || translate(digits, ',. ''', '.') || exponent
        END AS by_comma,
        nullif(prefix || suffix, '') AS currency
    FROM signed
) AS spelled
WHERE number_readings.rowid = spelled.id;
