-- Reads time_readings. Yields, for each source, what its distinct times say about how to read them all.
SELECT
    source_id,
    count(whole) AS integers,
    count(*) FILTER (coalesce(stamp, day_first, month_first) IS NOT NULL) AS dates,
    count(*) FILTER (whole IS NULL AND coalesce(stamp, day_first, month_first) IS NULL) AS others,
    count(*) FILTER (day_first IS NOT NULL AND month_first IS NULL) AS only_day_first,
    count(*) FILTER (month_first IS NOT NULL AND day_first IS NULL) AS only_month_first,
    min(text) FILTER (day_first <> month_first) AS either_way,
    min(text) FILTER (coalesce(day_first, month_first) IS NOT NULL) AS ordered,
    count(CASE WHEN whole BETWEEN 19000101 AND 21001231 THEN try_strptime(text, '%Y%m%d')
        WHEN whole BETWEEN 19000101000000 AND 21001231235959 THEN try_strptime(text, '%Y%m%d%H%M%S') END) AS compact,
    min(text) FILTER (whole >= 19000101) AS compact_example,
    -- a spreadsheet's day numbers of the years 1990 to 2049
    count(*) FILTER (whole BETWEEN 32874 AND 54788) AS like_serials,
    min(text) FILTER (whole IS NOT NULL) AS integer,
    min(text) FILTER (utc_offset IS NOT NULL) AS with_offset,
    min(text) FILTER (utc_offset <> 0) AS not_utc,
    min(text) FILTER (utc_offset IS NULL AND coalesce(stamp, day_first, month_first) IS NOT NULL) AS without_offset,
    coalesce(bool_or(epoch_us(coalesce(stamp, day_first, month_first)) % 86400000000 <> 0), false) AS has_clock,
    min(CASE
        WHEN {{counts_nanoseconds}} AND whole % 1000 <> 0 THEN text
        WHEN strlen(text) > 24 AND regexp_matches(text, ':\d\d[.,]\d{6}0*[1-9]') THEN text
    END) AS too_fine
FROM time_readings
GROUP BY source_id
ORDER BY source_id;
