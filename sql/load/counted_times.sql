-- Reads numbers, and fills in the time_readings that count ticks since 1970.
UPDATE time_readings
SET stamp = counted.stamp, utc_offset = 0
FROM (
    SELECT id, make_timestamp(greatest(least(microseconds, 9e18::HUGEINT), -9e18::HUGEINT)::BIGINT) AS stamp
    FROM (
        SELECT
            t.rowid AS id,
            floor_div(coalesce(t.whole::HUGEINT * 1000000, n.micros) * {{nanoseconds}}, 1000000000) AS microseconds
        FROM time_readings t
        LEFT JOIN (FROM numbers WHERE role = 'time') n USING (source_id, text)
    )
    WHERE microseconds IS NOT NULL
) AS counted
WHERE time_readings.rowid = counted.id;
