-- --min-sequences. A descendant's minimal starts are among the node's, so it occurs in no more sequences.

-- name: on_candidates
SELECT nodes.* REPLACE (counted.sequences AS sequences)
FROM {{rows}} nodes
JOIN (SELECT node, count(DISTINCT sequence) AS sequences FROM {{ends}} GROUP BY node) counted USING (node)
WHERE counted.sequences >= {{min_sequences}};
