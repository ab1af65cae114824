-- A descendant occurs only where the node's rest is not empty. The paper adds up the EWU of all occurrences.

-- name: on_extensions
-- A loss stays as it is, for the case that every occurrence loses (see options/losses.sql).
SELECT * REPLACE (
    {% if has_losses %}if(slot < last_slot, ewu, least(ewu, 0)){% else %}ewu * (slot < last_slot)::INTEGER{% endif %}
        AS ewu
)
FROM {{rows}};
