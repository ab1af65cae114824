-- Takes returns back from the latest purchases. Quantities and units are in millionths throughout. {{moment}} is as in
-- staging.sql.

-- name: adopt_names
-- Reads held_events. Adds to event_names or sequence_names those that only earlier loads have.
INSERT INTO {{names}}
SELECT NULL, name, (SELECT coalesce(max(id), -1) FROM {{names}}) + row_number() OVER (ORDER BY name)
FROM (SELECT DISTINCT {{role}} AS name FROM held_events)
ANTI JOIN {{names}} USING (name);

-- name: ledger
-- Reads coded and, in an append, held_events. Yields a view of the sales and returns of both.
CREATE VIEW ledger AS
SELECT
    sequence_id, {{moment}}, "timestamp", event_id,
    quantity::HUGEINT * {{quantity_factor}} AS quantity, units::HUGEINT * {{units_factor}} AS units, false AS is_held
FROM coded
WHERE reason IS NULL
{% if has_held %}
UNION ALL
SELECT
    s.id, {{moment}}, "timestamp", e.id,
    (quantity * 1000000)::HUGEINT, units::HUGEINT * pow(10, 6 - decimals)::INTEGER, true
FROM held_events
JOIN (SELECT DISTINCT id, name FROM sequence_names) s ON s.name = sequence
JOIN (SELECT DISTINCT id, name FROM event_names) e ON e.name = event
{% endif %};

-- name: netted
-- Reads ledger. Yields each time point of each sequence and event that has a return: what was sold there, and what is
-- kept of it.
-- Picture the units held as a stack whose height is the running balance. A point's sales go on top of the balance
-- before it, and returns take from the top, so those stay that lie below the lowest balance from then on. A return
-- with nothing to take lowers all later balances alike, and so changes no difference between them.
WITH points AS (
    SELECT
        sequence_id, event_id, {{moment}}, min("timestamp") AS "timestamp",
        sum(greatest(quantity, 0)) AS sold, sum(quantity) AS change, sum(units) AS sold_units,
        sum(if(is_held, quantity, 0)) AS held, sum(if(is_held, units, 0)) AS held_units
    FROM ledger
    SEMI JOIN (FROM coded WHERE reason IS NULL AND quantity < 0) USING (sequence_id, event_id)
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
SELECT * EXCLUDE (balance), CASE
    WHEN kept = sold THEN sold_units
    -- sold_units * kept / sold, a half going away from zero. Divided first, so that the products stay small.
    ELSE sold_units // sold * kept + (sold_units % sold * kept + sign(sold_units) * (sold // 2)) // sold
END AS kept_units
FROM remains;

-- name: taken_back
-- Reads netted. Yields the quantity that came back, the quantity and the units that it took back, and whether that
-- changed what an earlier load stored.
SELECT
    sum(sold - change)::VARCHAR, sum(sold - kept)::VARCHAR, sum(sold_units - kept_units)::VARCHAR,
    bool_or(held > 0 AND kept < sold)
FROM netted;

-- name: sold
-- Reads coded. Yields the quantity sold, and the first and last time of the load's own rows with their timestamps.
SELECT sum(greatest(quantity, 0))::VARCHAR, min(time), max(time), arg_min("timestamp", time), arg_max("timestamp", time)
FROM coded
WHERE reason IS NULL;

-- name: net_rows
-- Reads ledger and netted. Yields a view of the rows to publish: all that is left if earlier loads are restated, else
-- only what this load adds to them.
CREATE VIEW net_rows AS
SELECT sequence_id, {{moment}}, "timestamp", event_id, quantity, units
FROM ledger
ANTI JOIN netted USING (sequence_id, event_id)
WHERE {{restates}} OR NOT is_held
UNION ALL
SELECT
    sequence_id, {{moment}}, "timestamp", event_id,
    kept - if({{restates}}, 0, held), kept_units - if({{restates}}, 0, held_units)
FROM netted
WHERE kept > if({{restates}}, 0, held);

-- name: sizes
-- Reads net_rows. Yields their total units, the same without signs, and their quantity.
SELECT
    coalesce(sum(units), 0)::VARCHAR, coalesce(sum(abs(units)), 0)::VARCHAR, coalesce(sum(quantity), 0)::VARCHAR
FROM net_rows;

-- name: first_time
-- Reads coded. Yields the time of the load's first row.
SELECT min(time) FROM coded WHERE reason IS NULL;

-- name: last_return
-- Reads coded. Yields the time of the load's last return.
SELECT max(time) FROM coded WHERE reason IS NULL AND quantity < 0;
