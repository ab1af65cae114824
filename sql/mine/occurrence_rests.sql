-- Reads {{ends}} and their {{rest}}. Yields each occurrence with each event after its first end.
SELECT node, start, first_point, occurrence.ewu, occurrence.utility AS so_far, occurrence.peak AS best_left, rest.*
FROM (
    SELECT *, unnest(range(first_slot + 1, last_slot + 1))::INTEGER AS later_slot FROM ({{occurrences}})
) occurrence
JOIN {{rest}} rest ON rest.slot = later_slot
