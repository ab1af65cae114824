-- Fits a load to the dataset that it adds to, and takes away what it replaces. {{since}} is the time of --replace-since.

-- name: repeated_source
-- Reads sources and _sources. Yields a staged source whose content the dataset holds already, and its name then.
SELECT staged.source, known.source
FROM sources staged
JOIN {{umepi}}._sources known USING (fingerprint)
WHERE known.dataset_id = {{dataset_id}} AND staged.source_id >= 0
ORDER BY staged.source_id
LIMIT 1;

-- name: known_shape
-- Reads a stored dataset. Yields whether it has sequence keys, and its first and last time.
SELECT bool_or(sequence <> ''), min(time), max(time) FROM ({% with ordering = none %} {% include 'store/seen:points' %} {% endwith %});

-- name: last_unlisted_return
-- Reads _loads. Yields the time of the latest return that was netted before format 4, and so is not in _returns.
SELECT max(last_return) FROM {{umepi}}._loads WHERE dataset_id = {{dataset_id}} AND reading IS NULL;

-- name: held_events
-- Reads returned_pairs and a stored dataset. Yields what each of these sequences holds of each of these events.
-- With a time {{since}}, it yields only what came before, and adds what earlier netting left out, so that this is done
-- again. That includes the pairs whose returns are about to be taken away.
WITH listed AS (FROM {{umepi}}._returns WHERE dataset_id = {{dataset_id}}),
pairs AS (FROM returned_pairs UNION SELECT sequence, event FROM listed WHERE quantity < 0 AND time >= {{since}})
FROM (
    SELECT 'held' AS origin, sequence, time, order_key, "timestamp", event, line_id, quantity, utility
    FROM ({% include 'store/seen:named_events' %})
    WHERE coalesce(time < {{since}}, true)
    UNION ALL
    SELECT 'undone', sequence, time, order_key, "timestamp", event, line_id, quantity, utility
    FROM listed
    WHERE time < {{since}}
)
SEMI JOIN pairs USING (sequence, event);

-- name: overlap
-- Reads the staged tables and a stored dataset. Yields how many of the load's own events lie between the dataset's
-- {{first}} and {{last}} time, and how many of those it holds already, with the same quantity.
WITH inside AS (
    SELECT sequence, time, event, sum(quantity + whole_quantity) AS quantity
    FROM staged_events JOIN staged_points USING (point_id) JOIN staged_event_types USING (event_id)
    {% if has_netted %} ANTI JOIN staged_removals USING (sequence, time, event) {% endif %}
    WHERE time BETWEEN {{first}} AND {{last}}
    GROUP BY ALL
), stored AS (
    SELECT sequence, time, event, sum(quantity) AS quantity
    FROM ({% include 'store/seen:named_events' %})
    WHERE time >= {{first_staged}}
    GROUP BY ALL
)
SELECT count(*), count(stored.event) FROM inside LEFT JOIN stored USING (sequence, time, event, quantity);

-- name: remove_since
-- Marks the dataset's rows from the time {{since}} on as taken away, and forgets their returns. A load that lay wholly in
-- that period also loses its sources and rejects. Its labels count no more, but stay for the runs that show them.
-- Yields the number of those rows, and their utility.
UPDATE {{umepi}}._events SET removed_by = {{load_id}}
WHERE dataset_id = {{dataset_id}} AND removed_by IS NULL
    AND point_id IN (SELECT point_id FROM {{umepi}}._points WHERE dataset_id = {{dataset_id}} AND time >= {{since}});

DELETE FROM {{umepi}}._returns WHERE dataset_id = {{dataset_id}} AND time >= {{since}};
DELETE FROM {{umepi}}._sources WHERE load_id IN ({% include 'store/appending:replaced_loads' %});
DELETE FROM {{umepi}}._rejects WHERE load_id IN ({% include 'store/appending:replaced_loads' %});
UPDATE {{umepi}}._labels SET "rows" = 0 WHERE load_id IN ({% include 'store/appending:replaced_loads' %});

SELECT count(*), coalesce(sum(utility), 0) FROM {{umepi}}._utilities WHERE removed_by = {{load_id}};

-- name: replaced_loads
-- Reads _loads. Yields those of the dataset that have no row before the time {{since}}.
SELECT load_id FROM {{umepi}}._loads WHERE dataset_id = {{dataset_id}} AND first_time >= {{since}};

-- name: remove_restated
-- Reads staged_removals. Marks the rows that they name as taken away, because the load brings what is left of them.
-- After a time {{since}} was given, it also brings all that returns have taken from them. Yields the number of those rows.
{% if since is not none %}
DELETE FROM {{umepi}}._returns listed
USING staged_removals gone
WHERE dataset_id = {{dataset_id}} AND quantity > 0 AND gone.sequence = listed.sequence AND gone.time = listed.time
    AND gone.event = listed.event AND gone.order_key IS NOT DISTINCT FROM listed.order_key;
{% endif %}

UPDATE {{umepi}}._events SET removed_by = {{load_id}}
FROM (
    SELECT dataset_id, point_id, event_id
    FROM staged_removals
    JOIN {{umepi}}._points USING (sequence, time {% if ordering %}, order_key {% endif %})
    JOIN {{umepi}}._event_types USING (dataset_id, event)
    WHERE dataset_id = {{dataset_id}}
) gone
WHERE _events.dataset_id = gone.dataset_id AND _events.point_id = gone.point_id AND _events.event_id = gone.event_id
    AND removed_by IS NULL;
