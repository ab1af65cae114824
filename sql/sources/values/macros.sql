-- Yields the macros and the type that the statements on cells and values share.
CREATE OR REPLACE MACRO trimmed(text) AS
    nullif(regexp_replace(text, '^[\s\pZ\x{FEFF}\x{200B}]+|[\s\pZ\x{FEFF}\x{200B}]+$', '', 'g'), '');

-- A number that the source stored as a number starts with chr(31), so that no decimal convention applies to it.
CREATE OR REPLACE MACRO unmarked(text) AS ltrim(text, chr(31));

-- Whether a time or an amount is empty, or is a word such as NULL that exports write for an empty value.
CREATE OR REPLACE MACRO is_missing(text) AS coalesce(lower(trimmed(text)) IN ({{missing}}), true);

-- Stands for a joined time that lacks a part. It is a zero-width space, which counts as an empty time, but which
-- --fill-down can tell from a row that has no time at all.
CREATE OR REPLACE MACRO incomplete_time() AS chr(8203);

-- Division that rounds down for negative numbers too, so that buckets before 1970 are as wide as the rest.
CREATE OR REPLACE MACRO floor_div(number, divisor) AS
    (number - (number % divisor + divisor) % divisor) // divisor;

CREATE TYPE IF NOT EXISTS reason AS ENUM (SELECT unnest({{reasons}}));
