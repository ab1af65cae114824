-- Times that are written without a year.

-- name: macros
-- Yields the macros that keep a year after such a time. Until it has one, it is read in the leap year 2000.
CREATE OR REPLACE MACRO with_year(text, year) AS text || ' [year ' || lpad(year::VARCHAR, 4, '0') || ']';
CREATE OR REPLACE MACRO without_year(text) AS
    if(ends_with(text, ']'), regexp_replace(text, ' \[year \d{4}\]$', ''), text);
CREATE OR REPLACE MACRO year_after(text) AS if(text = without_year(text), '2000', text[-5:-2]);

-- name: forget
-- Makes the time_readings that have no year unreadable.
UPDATE time_readings
SET stamp = NULL, day_first = NULL, month_first = NULL, utc_offset = NULL, zone_name = NULL
WHERE lacks_year;

-- name: of_rows
-- Reads cells and time_readings. Yields the year of each row that has none, and how many days it steps against the
-- order of its file, which may run newest first.
-- A step back of over half a year crosses New Year. After that, a row of the last two days before it is a straggler.
-- A file starts in the year of the one before it, or in the next by the same rule, or up to two months earlier.
WITH placed AS (
    SELECT
        c.rowid AS cell, c.source_id, coalesce(c."row", c.rowid + s.row_shift) AS "row",
        epoch(coalesce(stamp, if(list_contains({{day_first}}::INTEGER[], c.source_id), day_first, month_first)))
            / 86400 AS day
    FROM cells c
    JOIN time_readings t ON t.source_id = c.source_id AND t.text = c.time
    JOIN sources s ON s.source_id = c.source_id
    WHERE t.lacks_year AND day IS NOT NULL
), stepped AS (
    SELECT *, coalesce(day - lag(day) OVER (PARTITION BY source_id ORDER BY "row"), 0) AS step FROM placed
), files AS (
    SELECT
        source_id, arg_min(day, "row") AS start,
        if(sum(sign(step)) FILTER (abs(step) <= 183) < 0, -1, 1) AS direction,
        start - lag(start) OVER (ORDER BY source_id) AS step
    FROM stepped
    GROUP BY source_id
), first_years AS (
    SELECT
        source_id, direction,
        {{year}} + sum(CASE WHEN step < -183 THEN 1 WHEN step > 304 THEN -1 ELSE 0 END) OVER (ORDER BY source_id)
            AS first_year
    FROM files
), crossed AS (
    SELECT
        cell, source_id, "row", first_year, direction, step * direction AS onward,
        bool_or(onward < -183) OVER (PARTITION BY source_id ORDER BY "row") AS has_crossed
    FROM stepped
    JOIN first_years USING (source_id)
)
SELECT
    cell, source_id, "row", if(onward < -183, 0, -onward) AS days_back,
    (first_year + direction * sum(CASE WHEN onward < -183 THEN 1 WHEN onward > 364 AND has_crossed THEN -1 ELSE 0 END)
        OVER (PARTITION BY source_id ORDER BY "row"))::INTEGER AS year
FROM crossed;

-- name: span
-- Reads row_years. Yields the first and the last year.
SELECT min(year), max(year) FROM row_years;

-- name: first_doubt
-- Reads row_years. Yields the first row that steps back by weeks, and so might have crossed New Year too.
SELECT source_id, "row", days_back::INTEGER FROM row_years WHERE days_back > 14 ORDER BY source_id, "row" LIMIT 1;

-- name: write
-- Reads row_years, and puts each year after its time in cells.
UPDATE cells SET time = with_year(time, year) FROM row_years WHERE cells.rowid = row_years.cell;
