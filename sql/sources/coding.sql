-- From cells to rows of integers.

-- name: coded
-- Reads cells and the readings of their values. Yields each row as integers, or the reason to set it aside.
-- A row with an empty value is set aside before the rest of it is judged, so a total under the data fails no load.
-- A negative quantity is left only where returns are netted. Such a row has no units: its own price plays no part.
-- Where empty amounts are zero, so is a unit utility times an empty quantity. Such a quantity counts as one.
WITH quantities AS (
    SELECT
        source_id, text, flaw,
        if(micros > 0 OR {{nets_returns}}, micros // {{quantity_divisor}}, 0)::{{integer}} AS units
    FROM numbers
    WHERE role = 'quantity'
), amounts AS (
    SELECT
        source_id, text, flaw,
        if(micros < 0 AND NOT {{keeps_losses}}, -1, micros // {{amount_divisor}})::{{integer}} AS units
    FROM ({{amounts}})
), judged AS (
    SELECT
        c.rowid AS cell, coalesce(s.id, 0) AS sequence_id, t.time, t."timestamp", e.id AS event_id,
        {% if is_ordered %}{% include 'sources/ordering:key_of_row' %} AS order_key,{% endif %}
        {{has_quantity}} AND c.quantity IS NULL OR q.flaw = 'empty' AS lacks_quantity,
        {{has_amount_column}} AND c.amount IS NULL OR a.flaw = 'empty' AS lacks_amount,
        {{zeroes_empty}} AND (lacks_amount OR {{is_per_unit}} AND lacks_quantity) IS TRUE AS is_worthless,
        if(is_worthless AND lacks_quantity, {{one}}, coalesce(q.units, 1)) AS quantity,
        CASE WHEN is_worthless THEN 0 WHEN {{has_amount}} THEN a.units ELSE 1 END AS amount,
        CASE
            WHEN c.problem IS NOT NULL THEN 'malformed row'::reason
            WHEN {{has_sequence}} AND s.id IS NULL THEN 'empty sequence'::reason
            WHEN c.time IS NULL OR t.reason = 'empty time'::reason THEN 'empty time'::reason
            WHEN e.id IS NULL THEN 'empty event'::reason
            WHEN t.reason IS NOT NULL THEN t.reason
            WHEN lacks_quantity AND NOT is_worthless THEN 'empty quantity'::reason
            WHEN {{nets_returns}} AND q.units < 0 THEN NULL
            WHEN lacks_amount AND NOT is_worthless THEN 'empty amount'::reason
            WHEN q.flaw = 'unreadable' THEN 'unreadable quantity'::reason
            WHEN q.flaw = 'too large' THEN 'quantity too large'::reason
            WHEN a.flaw = 'unreadable' THEN 'unreadable amount'::reason
            WHEN a.flaw = 'too large' THEN 'amount too large'::reason
            WHEN q.units = 0 THEN 'quantity of zero or less'::reason
            WHEN a.units < 0 AND NOT {{keeps_losses}} AND NOT is_worthless THEN 'negative utility'::reason
        END AS reason
    FROM cells c
    LEFT JOIN sequence_names s ON s.text = c.sequence
    LEFT JOIN event_names e ON e.text = c.event
    -- Each source has its own spellings. With only one, the second key would be wasted work.
    LEFT JOIN times t ON t.text = c.time {% if has_several_sources %}AND t.source_id = c.source_id{% endif %}
    LEFT JOIN quantities q ON q.text = c.quantity {% if has_several_sources %}AND q.source_id = c.source_id{% endif %}
    LEFT JOIN amounts a ON a.text = c.{{amount_key}}
        {% if has_several_sources %}AND a.source_id = if({{has_amount_column}}, c.source_id, 0){% endif %}
    {% if is_ordered and not follows_rows %}
    LEFT JOIN order_keys o ON o.text = c.order_by AND o.source_id = c.source_id
    {% endif %}
), multiplied AS (
    SELECT *, CASE
        WHEN {{nets_returns}} AND quantity < 0 THEN 0
        WHEN reason IS NULL THEN if({{is_per_unit}}, quantity * amount, amount)
    END AS product
    FROM judged
)
SELECT
    cell, reason, sequence_id, time, "timestamp", event_id, quantity, {% if is_ordered %}order_key,{% endif %}
    -- `//` cuts toward zero, so a half goes away from zero
    (product + if({{keeps_losses}} AND product < 0, -1, 1) * ({{excess}} // 2)) // {{excess}} AS units,
    product % {{excess}} <> 0 AS rounded
FROM multiplied;

-- name: tally
-- Reads coded. Yields, for each reason and for the usable rows, their count and their total units, and how many are
-- rounded, unpriced, returns and losses.
SELECT
    reason::VARCHAR AS reason, count(*) AS "rows", sum(units)::VARCHAR AS total,
    count(*) FILTER (rounded) AS rounded, count(*) - count(units) AS unpriced,
    {% if nets_returns %}count(*) FILTER (quantity < 0){% else %}0{% endif %} AS returns,
    {% if keeps_losses %}count(*) FILTER (units < 0){% else %}0{% endif %} AS losses,
    {% if keeps_losses %}sum(least(units, 0))::VARCHAR{% else %}0{% endif %} AS lost
FROM coded
GROUP BY coded.reason
ORDER BY count(*) DESC, reason;
