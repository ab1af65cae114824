-- Cuts the promising children into units of work.

-- name: numbered
-- Reads promising {{children}}. Yields them in search order, each with the number that it will have as a node.
-- However much the rests of one node overlap, a visit reads each row once.
SELECT
    child, parent, event, utility, ewu, ends,
    rest_rows AS all_rest_rows, least(rest_rows, {{rest_size}}) AS rest_rows,
    (row_number() OVER (ORDER BY {% if best_first %}-utility, {% endif %}parent, event, child))::INTEGER AS node
FROM {{children}};

-- name: whole
-- Reads {{children}}. Yields one batch of them all: its first and last node, and what it holds.
SELECT
    1 AS first_node, count(*) AS last_node, sum(ends + rest_rows) AS size, sum(rest_rows) AS rest_rows,
    max(utility) AS best_utility, max(ewu) AS best_ewu
FROM {{children}};

-- name: cut
-- Reads the {{members}} of a batch. Yields the same for each of its parts, of about {{rows}} rows, in search order.
SELECT
    min(node) AS first_node, max(node) AS last_node, sum(size) AS size, sum(rest_rows) AS rest_rows,
    max(utility) AS best_utility, max(ewu) AS best_ewu
FROM (
    SELECT *, ends + rest_rows AS size, sum(size) OVER (ORDER BY node ROWS UNBOUNDED PRECEDING) - size AS before
    FROM {{members}}
)
GROUP BY before // {{rows}}
ORDER BY 1;

-- name: members
-- Reads {{children}}. Yields those of one batch, less any that a rising threshold has passed.
SELECT * FROM {{children}}
WHERE node BETWEEN {{first_node}} AND {{last_node}} AND greatest(utility, ewu) >= {{threshold}};

-- name: parents
-- Reads a {{batch}}. Yields the nodes that it descends from.
SELECT parent AS node FROM {{batch}};

-- name: extensions
-- Reads {{extensions}}. Yields those that make the children of one {{batch}}, each with its new node.
SELECT extension.*, batch.node
FROM {{extensions}} extension
-- Negated, or DuckDB turns the keys' range into a filter inside the join with the rest, which makes that slow.
JOIN {{batch}} batch ON -extension.child = -batch.child;
