-- Reads measured {{ends}}. Yields them with the slots of a new rest, in which each occurrence has rows of its own.
SELECT * EXCLUDE (slot, events_left), (last_slot - events_left)::INTEGER AS slot, 0::{{amount}} AS horizon
FROM (
    SELECT * REPLACE (
        (sum(CASE WHEN is_first THEN events_left END) OVER (ORDER BY node, start))::INTEGER AS last_slot
    )
    FROM {{ends}}
);
