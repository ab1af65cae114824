-- SPMF's files. Each kind of line is brought to one shape, `spmf_lines`: lists of items, utilities and (in a sequence)
-- times, or the line's problem. `rough` serves only to check the line; the utilities themselves stay text.

-- name: data_lines
-- Reads the numbered lines of a file. Yields those that are not blank or comments, with single spaces.
SELECT number, line
FROM (
    SELECT number, trim(
        if(contains(line, '  ') OR contains(line, chr(9)), regexp_replace(line, '[ \t]+', ' ', 'g'), line)
    ) AS line
    FROM lines
)
WHERE line <> '' AND line[1] NOT IN ('#', '%', '@')

-- name: transactions
-- Reads lines. Yields spmf_lines for `items` or `items:total:utilities`, with `|time` or `:time` after them.
WITH cut AS (
    SELECT
        number, line,
        CASE WHEN contains(line, '|') THEN nullif(regexp_extract(line, '\| ?(-?[\d.]+)$', 1), '') END AS after_bar,
        string_split(if(after_bar IS NULL, line, regexp_replace(line, '\|[^|]*$', '')), ':') AS parts
    FROM ({% include "sources/readers/spmf:data_lines" %})
), split AS (
    SELECT
        number, line, len(parts) AS parts, trim(parts[2]) AS total, coalesce(after_bar, trim(parts[4])) AS time,
        after_bar,
        {% if delimiter %}
        list_filter(list_transform(string_split(parts[1], {{delimiter}}), lambda x: trim(x)), lambda x: x <> '')
            AS items,
        string_split(nullif(trim(regexp_replace(replace(parts[3], {{delimiter}}, ' '), ' +', ' ', 'g')), ''), ' ')
            AS utilities
        {% else %}
        string_split(nullif(trim(parts[1]), ''), ' ') AS items,
        string_split(nullif(trim(parts[3]), ''), ' ') AS utilities
        {% endif %}
    FROM cut
)
SELECT number, items, total, utilities, time, try_cast(utilities AS DOUBLE[]) AS rough, CASE
    WHEN parts NOT IN (1, 3, 4) OR parts = 4 AND after_bar IS NOT NULL THEN 'is not `items:total:utilities`'
    WHEN parts > 1 AND len(items) IS DISTINCT FROM len(utilities)
        THEN 'has ' || coalesce(len(items), 0) || ' items but ' || coalesce(len(utilities), 0) || ' utilities'
    WHEN list_contains(items, '-1') OR list_contains(items, '-2')
        THEN 'has the -1 or -2 of a sequence database, unlike the first line'
    WHEN {{is_timed}} AND time IS NULL THEN 'has no time, unlike the first line'
    WHEN NOT {{is_timed}} AND time IS NOT NULL THEN 'has a time, unlike the first line'
    WHEN parts > 1 AND try_cast(total AS DOUBLE) IS NULL THEN 'has a total that is not a number'
    WHEN list_count(rough) < len(rough) THEN 'has a utility that is not a number'
END || ': ' || left(line, 80) AS problem
FROM split;

-- name: baskets
-- Reads lines. Yields spmf_lines for names between delimiters, which may be quoted as in CSV. With --time 1, the
-- first of them is the time.
-- A name may start with # or %, so here a comment has a space after its mark.
WITH split AS (
    SELECT number, list_transform(regexp_extract_all(line, {{field}}), lambda item: trimmed(
        if(regexp_full_match(item, ' *".*" *'), replace(trim(item)[2:-2], '""', '"'), item)
    )) AS fields
    FROM lines
    WHERE NOT regexp_matches(line, '^\s*([#%](\s|$)|@[A-Z_]+(=|\s*$))') AND NOT ({{has_header}} AND number = 1)
)
SELECT
    number, list_filter(fields{% if is_timed %}[2:]{% endif %}, lambda item: item IS NOT NULL) AS items,
    NULL::VARCHAR AS total, NULL::VARCHAR[] AS utilities, if({{is_timed}}, fields[1], NULL) AS time,
    NULL::DOUBLE[] AS rough, NULL::VARCHAR AS problem
FROM split;

-- name: sequences
-- Reads lines. Yields spmf_lines for sequences: itemsets that end in -1, each perhaps after a <time>, of `item` or
-- `item[utility]`; then -2, and perhaps SUtility:total. An itemset with no time has its position, from 1.
WITH cut AS (
    SELECT
        number, line, nullif(regexp_extract(line, '(?i)SUtility ?: ?(\S+)$', 1), '') AS total,
        line.replace({{delimiter}}, ' ').regexp_replace('(?i)SUtility ?: ?\S+$', '').replace('>', '> ')
            .regexp_replace(' +', ' ', 'g').trim() AS body,
        list_transform(
            -- With a space for each side, one -1 leaves another beside it whole.
            string_split(' ' || replace(regexp_replace(body, '(^| )-2$', ''), ' ', '  ') || ' ', ' -1 '),
            lambda itemset: list_filter(string_split(itemset, ' '), lambda word: word <> '')
        ) AS itemsets
    FROM ({% include "sources/readers/spmf:data_lines" %})
), listed AS (
    SELECT number, line, body, total, flatten(list_transform(itemsets, lambda words, position: list_transform(
        if(regexp_full_match(words[1], '<-?\d+>'), words[2:], words),
        lambda word: {
            'word': word,
            'has_time': regexp_full_match(words[1], '<-?\d+>'),
            'time': if(regexp_full_match(words[1], '<-?\d+>'), words[1][2:-2], position::VARCHAR)
        }
    ))) AS entries
    FROM cut
), split AS (
    SELECT
        *,
        list_transform(entries, lambda entry: split_part(entry.word, '[', 1)) AS items,
        list_transform(entries, lambda entry: entry.time) AS time,
        CASE WHEN contains(body, '[') THEN
            list_transform(entries, lambda entry: regexp_extract(entry.word, '\[(.*)\]$', 1))
        END AS utilities
    FROM listed
)
SELECT number, items, total, utilities, time, try_cast(utilities AS DOUBLE[]) AS rough, CASE
    WHEN NOT regexp_matches(body, '(^| )-[12]( |$)') THEN 'has no -1 or -2, unlike the first line'
    WHEN list_bool_or(list_transform(entries, lambda entry:
        NOT regexp_full_match(entry.word, '[^\[\]<>():|]+(\[[^\[\]]*\])?')
        OR regexp_full_match(entry.word, '-\d+(\[.*)?')
    )) THEN 'is not itemsets of `item` or `item[utility]` that end in -1, and then -2'
    WHEN list_bool_or(list_transform(entries, lambda entry: entry.has_time <> {{is_timed}}))
        THEN 'has an itemset ' || if({{is_timed}}, 'without', 'with') || ' a <time>, unlike the first'
    WHEN total IS NOT NULL AND try_cast(total AS DOUBLE) IS NULL THEN 'has a total that is not a number'
    WHEN list_count(rough) < len(rough) THEN 'has an item whose utility is missing or not a number'
END || ': ' || left(line, 80) AS problem
FROM split;

-- name: checks
-- Reads spmf_lines. Yields how many lines have utilities, the first that has none, and those whose total is off.
SELECT
    count(utilities), min(number) FILTER (utilities IS NULL AND len(items) > 0),
    count(*) FILTER (total_is_off), min(number) FILTER (total_is_off)
FROM (
    SELECT
        number, items, utilities,
        abs(list_sum(rough) - try_cast(total AS DOUBLE))
            > 1e-9 * abs(try_cast(total AS DOUBLE)) AS total_is_off
    FROM spmf_lines
    WHERE problem IS NULL
);

-- name: first_fields
-- Reads spmf_lines. Yields whether the first item of each line is a number that never falls, as a time would, and
-- whether it repeats in runs, each once, as a customer's key would. A few lines can do either by chance.
WITH firsts AS (
    SELECT len(items) AS size, try_cast(items[1] AS DOUBLE) AS first, lag(first) OVER (ORDER BY number) AS before
    FROM spmf_lines
    WHERE problem IS NULL AND len(items) > 0
), counted AS (
    SELECT
        count(*) AS lines, count(DISTINCT first) AS keys, count(*) FILTER (first IS DISTINCT FROM before) AS runs,
        count(*) FILTER (first < before) AS falls,
        lines >= 8 AND keys > 1 AND count(first) = lines AND min(size) > 1 AS may_be_rows
    FROM firsts
)
SELECT may_be_rows AND falls = 0, may_be_rows AND runs <= 1.1 * keys AND lines >= 2 * runs FROM counted;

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
        SELECT
            number, unnest(items) AS item, unnest(utilities) AS utility,
            {% if is_sequences %} unnest(time) {% else %} time {% endif %} AS time
        FROM spmf_lines
        WHERE problem IS NULL
    )
    SELECT
        number, {{key_prefix}} || number AS sequence,
        {% if has_times %} time {% else %} number + {{lines_before}} {% endif %} AS time,
        coalesce(name, item) AS event, coalesce(utility, '1') AS utility, NULL AS problem
    FROM items
    LEFT JOIN names USING (item)
    UNION ALL
    SELECT number, NULL, NULL, NULL, NULL, problem FROM spmf_lines WHERE problem IS NOT NULL
)
