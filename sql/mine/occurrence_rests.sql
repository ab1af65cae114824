-- Reads {{ends}} and their {{rest}}. Yields each occurrence with each event after its first end.
SELECT
    node::BIGINT * {{keys_per_node}} + 2 * event AS child,
    node, start, first_point, occurrence.ewu, occurrence.utility AS so_far, occurrence.peak AS best_left, rest.*
FROM {{later_slots}} occurrence
JOIN {{rest}} rest ON rest.slot = later_slot
