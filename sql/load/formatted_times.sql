-- Reads time_readings, and fills them in by a strptime format. With %z or %Z the result is an instant.
-- Timestamps that a spreadsheet or a database stored as such arrive in ISO form, whatever the format.
UPDATE time_readings
SET
    whole = NULL,
    stamp = coalesce(
        try_strptime(trimmed(text), {{format}})::TIMESTAMP,
        CASE WHEN {{accepts_iso}} AND regexp_full_match(text, '\d{4}-\d\d-\d\d( [\d:.]+Z?)?')
            THEN try_cast(text AS TIMESTAMP) END
    ),
    utc_offset = CASE WHEN {{has_zone}} OR regexp_full_match(text, '\d{4}-\d\d-\d\d [\d:.]+Z') THEN 0 END;
