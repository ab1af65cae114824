-- Gives each row an `order_key`: a text by which the rows of one sequence and time sort. Keys are stored, so that a later
-- load can put its rows among them.

-- name: macros
-- Yields the key of a number. A letter says how many digits the whole part has, so 9 (B9) sorts before 10 (C10).
CREATE OR REPLACE MACRO whole_key(number) AS chr(65 + length(number::VARCHAR)::INTEGER) || number;
CREATE OR REPLACE MACRO number_key(number) AS CASE
    WHEN number < 0 THEN '-' || lpad((number + 1e27::HUGEINT::DECIMAL(38, 9))::VARCHAR, 38, '0')
    ELSE whole_key(floor(number)::HUGEINT) || rtrim(split_part(number::VARCHAR, '.', 2), '0')
END;

-- name: values
-- Reads cells. Yields each text of the column, and the number or the time of day that it may be.
SELECT
    source_id, text, value,
    if(abs(try_cast(value AS DECIMAL(38, 9))) < 1e27, try_cast(value AS DECIMAL(38, 9)), NULL) AS number,
    CASE WHEN regexp_full_match(value, '\d\d?:[\d:.]+( ?[aApP][mM])?') THEN coalesce(
        try_cast(if(value ILIKE '%m', NULL, value) AS TIME),
        try_strptime(replace(upper(value), ' ', ''), ['%I:%M%p', '%I:%M:%S%p'])::TIME
    ) END AS clock
FROM (
    SELECT source_id, text, if(is_missing(unmarked(text)), NULL, trimmed(unmarked(text))) AS value
    FROM (SELECT DISTINCT source_id, order_by AS text FROM cells WHERE order_by IS NOT NULL)
);

-- name: kinds
-- Reads order_values. Yields how many values there are, and how many look like numbers, times of day and other times.
SELECT
    count(value), count(number), count(clock),
    count(*) FILTER (regexp_matches(value, '\d:\d\d|^\d{4}-\d\d-\d\d$|^\d\d?[./]\d\d?[./]\d{2,4}$'))
FROM order_values;

-- name: as_times
-- Reads order_values. Yields them as a relation of times.
SELECT source_id, text AS time FROM order_values WHERE value IS NOT NULL;

-- name: keys
-- Reads order_values, and times if they are those. Yields the key of each text, or NULL if it lacks the {{number}}.
SELECT source_id, text, value, {% if are_texts %} 't' || value {% else %} number_key({{number}}::DECIMAL(38, 9)) {% endif %} AS order_key
FROM order_values {% if joins_times %} LEFT JOIN times USING (source_id, text) {% endif %}
WHERE value IS NOT NULL;

-- name: odd_value
-- Reads order_keys. Yields a value that has no key, and one that has.
SELECT min(value) FILTER (order_key IS NULL), min(value) FILTER (order_key IS NOT NULL) FROM order_keys;

-- name: key_of_row
-- Yields the key of the row `c` of cells. Rows without a value come last.
{% if follows_rows %}
whole_key({{earlier_load}}) || whole_key(c.source_id) || whole_key(coalesce(c."row", c.rowid))
{% else %}
coalesce(o.order_key, '~')
{% endif %};

-- name: without_value
-- Reads coded. Yields how many usable rows have no value to be ordered by.
SELECT count(*) FROM coded WHERE reason IS NULL AND order_key = '~';

-- name: ties
-- Reads the first {{rows}} of coded, and event_names. Yields how many rows there are; how many have the time of the row
-- before them; how many of those belong to a pair of events that nearly always stands this way round; and how many of
-- these are against the alphabet.
WITH neighbours AS (
    SELECT
        name, lag(name) OVER in_order AS name_before, lag(time) OVER in_order = time AND name <> name_before AS is_tie
    FROM (FROM coded WHERE cell < {{rows}} AND reason IS NULL)
    JOIN (SELECT DISTINCT id AS event_id, name FROM event_names) USING (event_id)
    WINDOW in_order AS (PARTITION BY sequence_id ORDER BY cell)
),
pairs AS (
    SELECT
        name < name_before AS is_unsorted, count(*) AS ties,
        ties >= 5 AND ties >= 0.85 * sum(ties) OVER (PARTITION BY least(name, name_before), greatest(name, name_before))
            AS is_usual
    FROM neighbours
    WHERE is_tie
    GROUP BY name, name_before
)
SELECT
    (SELECT count(*) FROM neighbours), coalesce(sum(ties), 0), coalesce(sum(ties) FILTER (is_usual), 0),
    coalesce(sum(ties) FILTER (is_usual AND is_unsorted), 0)
FROM pairs;
