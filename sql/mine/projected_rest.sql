-- Reads the {{kept}} rows and the projected {{ends}}. Yields the new rest. Its running sums rise to a horizon of 0.
SELECT
    (last_slot + 1 - row_number() OVER backwards)::INTEGER AS slot,
    point, event, utility, previous, meets,
    (utility - sum(utility) OVER backwards)::{{amount}} AS running,
    ({% if limits_length %}coalesce(max(utility) OVER after_this, 0){% else %}NULL{% endif %}) AS peak,
    ({% if requires_events %}bit_or(meets) OVER backwards{% else %}NULL{% endif %}) AS ahead,
    point IS DISTINCT FROM lag(point) OVER backwards AS closes_point,
    NULL AS overlap
FROM {{kept}} kept
JOIN (SELECT node, start, last_slot FROM {{ends}} WHERE is_first) USING (node, start)
WINDOW
    backwards AS (PARTITION BY last_slot ORDER BY kept.slot DESC ROWS UNBOUNDED PRECEDING),
    after_this AS (PARTITION BY last_slot ORDER BY kept.slot DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING);
