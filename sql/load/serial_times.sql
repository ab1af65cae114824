-- Reads numbers, and fills in the time_readings that are a spreadsheet's serial dates: days since 1899-12-30.
-- A fraction of a day with six decimals resolves a tenth of a second, so it is rounded to the second.
UPDATE time_readings
SET stamp = TIMESTAMP '1899-12-30' + to_seconds((serial.micros * 86400 + 500000) // 1000000)
FROM (
    SELECT t.rowid AS id, coalesce(t.whole::HUGEINT * 1000000, n.micros) AS micros
    FROM time_readings t
    LEFT JOIN (FROM numbers WHERE role = 'time') n USING (source_id, text)
) AS serial
WHERE time_readings.rowid = serial.id AND serial.micros BETWEEN 0 AND 3000000000000;
