-- Reads {{ends}}. Yields one row for each minimal occurrence, with the best figures of any of its ends.
({% if one_end_per_occurrence %}(SELECT node, start, slot, point AS first_point, last_slot, ewu, utility, peak FROM {{ends}}){% else %}(
        SELECT
            node, start, min(slot) AS slot, min(point) AS first_point, any_value(last_slot) AS last_slot,
            max(ewu) AS ewu, max(utility) AS utility, max(peak) AS peak
        FROM {{ends}}
        GROUP BY node, start
    ){% endif %})
