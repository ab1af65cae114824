-- Takes returns back from the latest purchases. Quantities and units are in millionths throughout. {{moment}} is as in
-- staging.sql.

-- name: macros
-- Yields amount * kept / sold, with a half going away from zero. It divides first, so that the products stay small.
CREATE OR REPLACE MACRO in_proportion(amount, kept, sold) AS CASE
    WHEN kept = sold THEN amount
    ELSE amount // sold * kept + (amount % sold * kept + sign(amount) * (sold // 2)) // sold
END;

-- name: with_names
-- Yields the joins that give rows of ids the names `sequence` and `event`.
LEFT JOIN (SELECT DISTINCT id AS sequence_id, name AS sequence FROM sequence_names) USING (sequence_id)
JOIN (SELECT DISTINCT id AS event_id, name AS event FROM event_names) USING (event_id);

-- name: returned_pairs
-- Reads coded. Yields each sequence and event that has a return.
SELECT DISTINCT coalesce(sequence, '') AS sequence, event
FROM (FROM coded WHERE reason IS NULL AND quantity < 0) {% include 'sources/returns:with_names' %};

-- name: adopt_names
-- Reads held_events. Adds to event_names or sequence_names those that only earlier loads have.
INSERT INTO {{names}}
SELECT NULL, name, (SELECT coalesce(max(id), -1) FROM {{names}}) + row_number() OVER (ORDER BY name)
FROM (SELECT DISTINCT {{role}} AS name FROM held_events)
ANTI JOIN {{names}} USING (name);

-- name: ledger
-- Reads coded and, in an append, held_events. Yields a view of the sales and returns of both. A row's `origin` is 'new',
-- or 'held' if it is stored, or 'undone' if an earlier netting left it out.
CREATE VIEW ledger AS
SELECT
    sequence_id, {{moment}}, "timestamp", event_id, {% if not has_lines %} NULL::BIGINT AS {% endif %} line_id,
    quantity::HUGEINT * {{quantity_factor}} AS quantity, units::HUGEINT * {{units_factor}} AS units, 'new' AS origin
FROM coded
WHERE reason IS NULL
{% if has_held %}
UNION ALL
SELECT s.id, {{moment}}, "timestamp", e.id, line_id, (quantity * 1000000)::HUGEINT, (utility * 1000000)::HUGEINT, origin
FROM held_events
JOIN (SELECT DISTINCT id, name FROM sequence_names) s ON s.name = sequence
JOIN (SELECT DISTINCT id, name FROM event_names) e ON e.name = event
{% endif %};

-- name: netted
-- Reads the rows of the ledger that have one of some {{origins}}. Yields each time point of a sequence and event whose
-- sales a return takes from, or took from before: what was sold there, and what is kept of it.
-- Picture the units held as a stack whose height is the running balance. A point's sales go on top of the balance
-- before it, and returns take from the top, so those stay that lie below the lowest balance from then on. A return
-- with nothing to take lowers all later balances alike, and so changes no difference between them.
WITH points AS (
    SELECT
        sequence_id, event_id, {{moment}}, sum(greatest(quantity, 0)) AS sold, sum(quantity) AS change,
        sum(units) AS sold_units, bool_or(origin <> 'new' AND quantity > 0) AS was_stored,
        bool_or(origin = 'undone' AND quantity > 0) AS was_netted
    FROM (FROM ledger WHERE origin IN {{origins}})
    SEMI JOIN (FROM ledger WHERE quantity < 0 OR origin = 'undone') USING (sequence_id, event_id)
    GROUP BY sequence_id, event_id, {{moment}}
), balances AS (
    SELECT *, sum(change) OVER (PARTITION BY sequence_id, event_id ORDER BY {{moment}} ROWS UNBOUNDED PRECEDING) AS balance
    FROM points
), remains AS (
    SELECT *, greatest(min(balance) OVER from_then_on - (balance - change), 0) AS kept
    FROM balances
    WINDOW from_then_on AS (
        PARTITION BY sequence_id, event_id ORDER BY time DESC {% if is_ordered %}, order_key DESC {% endif %} ROWS UNBOUNDED PRECEDING
    )
)
SELECT * EXCLUDE (balance, change) FROM remains WHERE kept < sold OR was_netted;

-- name: taken_back
-- Reads some points that were {{netted}}. Yields the quantity and the units that returns took from them.
SELECT
    coalesce(sum(sold - kept), 0)::VARCHAR, coalesce(sum(sold_units - in_proportion(sold_units, kept, sold)), 0)::VARCHAR
FROM {{netted}};

-- name: net_lines
-- Reads ledger and netted. Yields the lines of those points, each with what was sold and what is left. The lines of one
-- point are simultaneous, so each loses the same share. Running sums are rounded, so that they add up to the point's.
SELECT
    sequence_id, event_id, {{moment}}, "timestamp", line_id, line_quantity, line_units,
    in_proportion(quantity_so_far, kept, sold) - in_proportion(quantity_so_far - line_quantity, kept, sold) AS quantity,
    in_proportion(units_so_far, kept, sold) - in_proportion(units_so_far - line_units, kept, sold) AS units
FROM (
    SELECT
        sequence_id, event_id, {{moment}}, line_id, kept, sold, min("timestamp") AS "timestamp",
        sum(quantity) AS line_quantity, sum(units) AS line_units,
        sum(line_quantity) OVER so_far AS quantity_so_far, sum(line_units) OVER so_far AS units_so_far
    FROM ledger JOIN netted USING (sequence_id, event_id, {{moment}})
    WHERE quantity > 0
    GROUP BY sequence_id, event_id, {{moment}}, line_id, kept, sold
    WINDOW so_far AS (PARTITION BY sequence_id, event_id, {{moment}} ORDER BY line_id < 0, abs(line_id) ROWS UNBOUNDED PRECEDING)
);

-- name: own_quantities
-- Reads coded. Yields the quantity that the load's own rows sold, and the quantity that came back.
SELECT sum(greatest(quantity, 0))::VARCHAR, (-sum(least(quantity, 0)))::VARCHAR FROM coded WHERE reason IS NULL;

-- name: net_rows
-- Reads ledger, netted and net_lines. Yields a view of the rows to publish.
CREATE VIEW net_rows AS
SELECT sequence_id, {{moment}}, "timestamp", event_id, line_id, quantity, units
FROM ledger
ANTI JOIN netted USING (sequence_id, event_id, {{moment}})
WHERE origin = 'new' AND quantity > 0
UNION ALL
SELECT sequence_id, {{moment}}, "timestamp", event_id, line_id, quantity, units FROM net_lines WHERE quantity > 0 OR units <> 0;

-- name: removals
-- Reads netted. Yields the stored events that net_rows takes the place of.
SELECT coalesce(sequence, '') AS sequence, time, {% if not is_ordered %} NULL::VARCHAR AS {% endif %} order_key, event
FROM (FROM netted WHERE was_stored) {% include 'sources/returns:with_names' %};

-- name: left_out
-- Reads ledger and net_lines. Yields the rows for _returns: the new returns, and what was taken from each line.
SELECT
    coalesce(sequence, '') AS sequence, {{moment}}, "timestamp", event, line_id,
    quantity::DECIMAL(31, 0) * 0.000001 AS quantity, units::DECIMAL(31, 0) * 0.000001 AS utility
FROM (
    SELECT sequence_id, {{moment}}, "timestamp", event_id, NULL::BIGINT AS line_id, quantity, units
    FROM ledger
    WHERE origin = 'new' AND quantity < 0
    UNION ALL
    SELECT sequence_id, {{moment}}, "timestamp", event_id, line_id, line_quantity - quantity, line_units - units
    FROM net_lines
    WHERE quantity < line_quantity
) {% include 'sources/returns:with_names' %}
ORDER BY sequence, time;

-- name: sizes
-- Reads net_rows. Yields their total units, the same without signs, and their quantity.
SELECT
    coalesce(sum(units), 0)::VARCHAR, coalesce(sum(abs(units)), 0)::VARCHAR, coalesce(sum(quantity), 0)::VARCHAR
FROM net_rows;
