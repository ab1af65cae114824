-- Counts which events fill the rooms of which places. The counts only guide a search, and are never stored.

-- name: slots
-- Reads instances. Yields them numbered in time order. That number is a slot, so a room is a range of slots.
-- `previous` is the slot of the same event's instance before, which shows whether this is its first one in a room. An
-- event that is not among the $usable gets its own slot as `previous`, so it is never counted.
SELECT
    slot, event, utility,
    if(usable.event IS NULL, slot, lag(slot, 1, 0) OVER (PARTITION BY event ORDER BY slot)) AS previous
FROM (SELECT (row_number() OVER (ORDER BY point, event))::INTEGER AS slot, event, utility FROM {{tracer}}.instances)
LEFT JOIN unnest($usable::INTEGER[]) usable (event) USING (event)
ORDER BY slot;

-- name: usual_rooms
-- Reads rooms. Yields them by place, without the few that are far larger than the others of their place. A wholesaler's
-- basket holds most events by chance, so it says little, and to look through it costs as much as all the others.
SELECT place, sequence, utility, before, through, size, last_point - first_point + 1 AS width
FROM {{tracer}}.rooms
JOIN (
    SELECT place, if(count(*) < 30, max(size), greatest(2 * avg(size), 32)) AS largest
    FROM {{tracer}}.rooms GROUP BY place
) USING (place)
WHERE size <= largest;

-- name: room_sizes
-- Reads usual_rooms. Yields the rooms of each place in classes of about one size and width: a new class begins
-- whenever the instances in a room grow by a factor of 1.4, or its time points (its width) by a factor of 2.
SELECT
    place, count(*) AS rooms, sum(size)::BIGINT AS slots, sum(size::BIGINT * size) AS squares,
    avg(width) AS width
FROM {{tracer}}.usual_rooms
GROUP BY place, (2 * log2(size))::INTEGER, log2(width)::INTEGER;

-- name: place_sizes
-- Reads room_sizes. Yields how many slots each place has to look through.
SELECT place, sum(slots) FROM {{tracer}}.room_sizes GROUP BY place ORDER BY place;

-- name: filled
-- Reads usual_rooms, slots and places. Yields a row for each event in each room of the places from {{first}} to {{last}}.
-- Its `key` stands for the place and the event, and is NULL in rows that do not count.
SELECT
    -- Only an event's first instance in a room counts. A filter would cost the join its perfect hash table.
    if(previous <= before AND event >= lowest, first_key + event, NULL) AS key,
    room.utility + slots.utility AS utility, sequence, sequence_bit
FROM (
    SELECT
        (place - {{first}})::{{key_type}} * {{event_types}} AS first_key, utility, before, lowest, sequence,
        -- Counting distinct sequences would be slow. Each sets one of 64 bits, and the number of set bits estimates it.
        1::UBIGINT << (sequence::BIGINT * 2654435761 % 4294967296 >> 26)::UBIGINT AS sequence_bit,
        -- Adding to a column lets DuckDB see the range of the sum.
        before + unnest(range(1, through - before + 1))::INTEGER AS slot
    -- In halves, because DuckDB gives a table of under 120,000 rows to one thread.
    FROM (
        FROM {{tracer}}.usual_rooms WHERE place BETWEEN {{first}} AND {{last}} AND place % 4 < 2
        UNION ALL
        FROM {{tracer}}.usual_rooms WHERE place BETWEEN {{first}} AND {{last}} AND place % 4 >= 2
    )
    JOIN places USING (place)
) room
JOIN {{tracer}}.slots USING (slot);

-- name: counted
-- Reads the same. Yields how many rooms hold each event at each place, and what the episodes that they make are worth.
SELECT * EXCLUDE (key), {{first}} + key // {{event_types}} AS place, key % {{event_types}} AS event
FROM (
    SELECT key, count(*) AS held, sum(utility) AS utility, bit_or(sequence_bit) AS sequence_bits
    FROM ({% include 'tracing/room_counts:filled' %})
    GROUP BY key
)
WHERE key IS NOT NULL;
