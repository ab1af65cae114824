-- Cuts time points into blocks and lots, and puts the lots into shards. tracing/layout.py explains these.

-- name: all_points
-- Reads source_points. Yields them, or only those up to the time {{until}}.
FROM {{snapshot}}.source_points {% if until is not none %} WHERE time <= {{until}} {% endif %};

-- name: points_of_cases
-- Reads source_points and some {{cases}}. Yields the points of each, with its id as their sequence, its group and its class.
WITH numbered AS (SELECT *, (dense_rank() OVER (ORDER BY group_name) - 1)::TINYINT AS own_group FROM {{cases}})
SELECT point_id, case_id AS sequence, time, "timestamp", own_group, own_class {% if has_ties %}, "position" {% endif %}
FROM source_points {% include 'tracing/layout:join_cases' %};

-- name: join_cases
-- Yields the join of source_points to the `numbered` case that each lies in. If a sequence has many cases, trying them all
-- would take too long. They do not overlap, so it must be the last one that has begun and that is not a mere instant.
{% if has_many_cases %}
ASOF JOIN (
    SELECT *, coalesce(since, -9223372036854775807) AS begins FROM numbered WHERE coalesce(since < until, true) OR until_position NOTNULL
) cases ON source_points.sequence = cases.sequence AND time >= begins
{% else %}
JOIN numbered cases ON source_points.sequence = cases.sequence
{% endif %}
WHERE {% include 'tracing/layout:is_in_case' %};

-- name: has_many_cases
-- Reads some {{cases}}. Yields whether any sequence has more than a few.
SELECT EXISTS (SELECT sequence FROM {{cases}} GROUP BY sequence HAVING count(*) > 20);

-- name: is_in_case
-- Yields the condition that a time point lies between the limits of a case.
time >= coalesce(since, time)
AND (coalesce(time < until, true) {% if has_ties %} OR time = until AND "position" < until_position {% endif %});

-- name: sequences
-- Reads some {{points}}. Yields each of their sequences, with a number.
SELECT
    (row_number() OVER (ORDER BY sequence))::INTEGER AS number, sequence AS name,
    min(time) AS first_time, max(time) AS last_time, count(*) AS points, min(point_id) AS first_id
FROM {{points}}
GROUP BY sequence;

-- name: extent
-- Reads sequences. Yields the fields of `_Extent` in tracing/layout.py.
SELECT
    count(*), coalesce(sum(points), 0), coalesce(min(first_time), 0), coalesce(max(last_time), 0),
    coalesce(sum(last_time::HUGEINT - first_time), 0)
FROM {{layout}}.sequences;

-- name: points
-- Reads some {{points}} and sequences. Yields each point with the number of its sequence, and with its block and lot in
-- that sequence. A lot is enough blocks to hold about {{lot_points}} points, and no fewer than {{lot_blocks}}.
SELECT
    given.* REPLACE (number AS sequence), ((time::{{clock}} - first_time) // {{block_length}})::BIGINT AS block,
    blocks_in_lot, block // blocks_in_lot AS lot
FROM {{points}} given
JOIN (
    SELECT
        name, number, first_time,
        CASE
            WHEN {{keeps_whole}} OR points <= {{lot_points}} THEN {{endless}}
            ELSE greatest({{lot_blocks}}, 1 + (last_time::HUGEINT - first_time) // {{block_length}} * {{lot_points}} // points)
        END::BIGINT AS blocks_in_lot
    FROM {{layout}}.sequences
) ON given.sequence = name;

-- name: lots
-- Reads {{points}} and sequences. Yields the lots, each with a ticket from 0 to 1 that looks random but is always the
-- same. Multiples of the golden ratio spread evenly, and fall into step with no period in the data.
SELECT
    sequence, lot, size, first_id,
    row_number() OVER (ORDER BY sequence, lot) * 2654435761 % 4294967296 / 4294967296 AS ticket
FROM (SELECT sequence, lot, count(*) AS size FROM {{points}} GROUP BY sequence, lot)
JOIN {{layout}}.sequences ON sequence = number;

-- name: sample
-- Reads lots. Yields those of one sample. With 4 {{parts}}, it holds about a quarter of the data.
FROM {{layout}}.lots WHERE ticket * {{parts}} < 1;

-- name: sample_size
-- Reads lots. Yields how many lots, and how many points, that sample holds.
SELECT count(*), coalesce(sum(size), 0) FROM ({% include 'tracing/layout:sample' %});

-- name: placement
-- Reads lots. Yields the shard of each lot of that sample. They stay about in the order in which they were stored.
SELECT
    sequence, lot,
    ((sum(size) OVER (ORDER BY first_id, sequence, lot ROWS UNBOUNDED PRECEDING) - size) * {{shards}} // {{size}})::INTEGER
        AS shard
FROM ({% include 'tracing/layout:sample' %});

-- name: shards
-- Reads a {{placement}}. Yields each shard with those of its sequences that also have a lot in another shard.
SELECT shard, coalesce(list(sequence) FILTER (shards > 1), [])
FROM (SELECT *, count(*) OVER (PARTITION BY sequence) AS shards FROM (SELECT DISTINCT sequence, shard FROM {{placement}}))
GROUP BY shard
ORDER BY shard;

-- name: all_in_one
-- Reads {{points}}. Yields them as the points of a single shard.
SELECT * EXCLUDE (blocks_in_lot, lot), true AS is_own FROM {{points}};

-- name: placed
-- Reads {{points}} and a {{placement}}. Yields each shard's own points, and the block on either side of each of its lots.
SELECT * EXCLUDE (blocks_in_lot, lot), true AS is_own FROM {{points}} JOIN {{placement}} USING (sequence, lot)
{% if has_cuts %}
UNION ALL BY NAME
SELECT DISTINCT edge.* EXCLUDE (blocks_in_lot, lot, neighbour), beside.shard, false AS is_own
FROM (
    SELECT *, lot - 1 AS neighbour FROM {{points}} WHERE block % blocks_in_lot = 0 AND lot > 0
    UNION ALL
    SELECT *, lot + 1 AS neighbour FROM {{points}} WHERE block % blocks_in_lot = blocks_in_lot - 1
) edge
JOIN {{placement}} beside ON beside.sequence = edge.sequence AND beside.lot = neighbour
LEFT JOIN {{placement}} home ON home.sequence = edge.sequence AND home.lot = edge.lot
WHERE home.shard IS DISTINCT FROM beside.shard
{% endif %};

-- name: events
-- Reads source_events and {{event_numbers}}. Yields each instance with the number of its event.
SELECT point_id, number AS event, utility FROM {{snapshot}}.source_events JOIN {{event_numbers}} USING (event_id);

-- name: of_shard
-- Reads {{placed}} points. Yields those of one {{shard}}.
SELECT * EXCLUDE (shard) FROM {{placed}} WHERE shard = {{shard}};

-- name: events_of_shard
-- Reads the same as `events`. Yields the instances at the {{points}} of one shard.
FROM ({% include 'tracing/layout:events' %}) SEMI JOIN {{points}} USING (point_id);

-- name: write_points
-- Reads {{placed}} points. Writes them to a folder for each shard.
COPY (FROM {{placed}}) TO {{path}} ({% include 'tracing/layout:by_shard' %});

-- name: write_events
-- Reads those files, and the same as `events`. Writes the instances to a folder for each shard.
COPY (
    FROM ({% include 'tracing/layout:events' %})
    JOIN (SELECT point_id, shard::INTEGER AS shard FROM read_parquet({{files}}, hive_partitioning = false)) USING (point_id)
) TO {{path}} ({% include 'tracing/layout:by_shard' %});

-- name: by_shard
-- Yields the options for writing. Small row groups keep the memory of many open files low.
FORMAT parquet, PARTITION_BY shard, WRITE_PARTITION_COLUMNS, PARQUET_VERSION v2, DICTIONARY_SIZE_LIMIT 0,
ROW_GROUP_SIZE 30000;

-- name: read
-- Reads the {{files}} of one shard. Yields their rows.
SELECT * EXCLUDE (shard) FROM read_parquet({{files}}, hive_partitioning = false);
