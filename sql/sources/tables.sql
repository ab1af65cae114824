-- Yields the empty workspace tables that readers fill, and the macros that the other load statements share.
CREATE MACRO trimmed(text) AS
    nullif(regexp_replace(text, '^[\s\pZ\x{FEFF}\x{200B}]+|[\s\pZ\x{FEFF}\x{200B}]+$', '', 'g'), '');

-- A number that the source stored as a number starts with chr(31), so that no decimal convention applies to it.
CREATE MACRO unmarked(text) AS ltrim(text, chr(31));

-- Whether a time or an amount is empty, or is a word such as NULL that exports write for an empty value.
CREATE MACRO is_missing(text) AS coalesce(lower(trimmed(text)) IN ({{missing}}), true);

-- Stands for a joined time that lacks a part. It is a zero-width space, which counts as an empty time, but which
-- --fill-down can tell from a row that has no time at all.
CREATE MACRO incomplete_time() AS chr(8203);

-- Division that rounds down for negative numbers too, so that buckets before 1970 are as wide as the rest.
CREATE MACRO floor_div(number, divisor) AS (number - (number % divisor + divisor) % divisor) // divisor;

-- Every source row as text, one column for each role. `amount` is the utility or the unit utility.
-- `row` is NULL when rows are consecutive: it is then rowid + sources.row_shift.
CREATE TABLE cells (
    source_id INTEGER, "row" BIGINT, problem VARCHAR,
    sequence VARCHAR, time VARCHAR, event VARCHAR, quantity VARCHAR, amount VARCHAR, label VARCHAR
);

-- The same for the table of unit utilities.
CREATE TABLE price_cells AS FROM cells;

CREATE TABLE sources (source_id INTEGER, source VARCHAR, fingerprint VARCHAR, row_shift BIGINT);

-- How many of the rows that were kept give each event each label.
CREATE TABLE staged_labels (event VARCHAR, label VARCHAR, "rows" BIGINT);

CREATE TYPE reason AS ENUM (SELECT unnest({{reasons}}));
