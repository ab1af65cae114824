-- Reads the {{ends}} of a batch of {{nodes}}. Yields the promising ones that are their node's only end.
(
    SELECT node, min(slot) AS slot, min(last_slot) AS last_slot, min(point) AS point, min(ewu) - {{threshold}} AS slack
    FROM {{ends}}
    SEMI JOIN {{nodes}} USING (node)
    GROUP BY node
    HAVING count(*) = 1 AND slack >= 0
)
