-- Reads {{ends}}. Yields one row for each minimal occurrence, with the best figures of any of its ends.
SELECT node, start, slot AS first_slot, point AS first_point, last_slot, ewu, utility, peak FROM {{ends}} WHERE {{one_end_per_occurrence}}
UNION ALL
SELECT node, start, min(slot), min(point), any_value(last_slot), max(ewu), max(utility), max(peak)
FROM {{ends}}
WHERE NOT {{one_end_per_occurrence}}
GROUP BY node, start
