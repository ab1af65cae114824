-- Reads the {{kept}} rows and {{ends}} that were measured against them. Yields what occurrence_rests.sql does.
SELECT
    node::BIGINT * {{keys_per_node}} + 2 * event AS child,
    kept.*, first_point, occurrence.ewu, occurrence.utility AS so_far, occurrence.peak AS best_left
FROM {{kept}} kept
JOIN {{occurrences}} occurrence USING (node, start)
