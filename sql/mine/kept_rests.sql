-- Reads the {{kept}} rows and {{ends}} that were measured against them. Yields what occurrence_rests.sql does.
SELECT node::BIGINT * {{event_count}} + event AS pair, kept.*, first_point, occurrence.ewu, occurrence.utility AS so_far, occurrence.peak AS best_left
FROM {{kept}} kept
JOIN {{occurrences}} occurrence USING (node, start)
