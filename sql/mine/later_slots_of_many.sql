-- Reads {{ends}}. Yields what later_slots.sql does. Slower to plan, and twice as fast on many short rests.
(
    SELECT ends.*, slot + step AS later_slot FROM {{ends}} ends JOIN offsets ON size = last_slot - slot
    UNION ALL
    SELECT *, slot + unnest(range(1, last_slot - slot + 1))::INTEGER FROM {{ends}}
    WHERE last_slot - slot > {{short_rest}}
)
