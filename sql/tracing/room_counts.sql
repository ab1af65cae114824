-- Counts which events fill the rooms of which places. The counts only guide a search, and are never stored.

-- name: slots
-- Reads instances. Yields them numbered in time order. That number is a slot, so a room is a range of slots.
-- `previous` is the slot of the same event's instance before, which shows whether this is its first one in a room.
-- `rank` is the event's position among the {{usable}} ones, or -1.
SELECT slot, coalesce(rank, -1) AS rank, utility, lag(slot, 1, 0) OVER (PARTITION BY event ORDER BY slot) AS previous
FROM (SELECT (row_number() OVER (ORDER BY point, event))::INTEGER AS slot, event, utility FROM {{shard}}.instances)
LEFT JOIN ({% include 'tracing/room_counts:ranks' %}) USING (event)
ORDER BY slot;

-- name: ranks
-- Yields each of the {{usable}} events with its position among them.
SELECT event, (position - 1)::INTEGER AS rank FROM unnest({{usable}}::INTEGER[]) WITH ORDINALITY usable (event, position);

-- name: rooms
-- Reads some {{rooms}}. Yields what counting needs of them.
SELECT place, sequence, utility, before, through, size, last_point - first_point + 1 AS width FROM {{rooms}};

-- name: place_sizes
-- Reads open_rooms. Yields how many rooms each place has, their slots in all, the size of the largest, and the sum of
-- the logarithms of their sizes, in thousandths.
SELECT place, count(*), sum(size)::BIGINT, max(size), sum((1000 * ln(size))::INTEGER)::BIGINT FROM {{shard}}.open_rooms GROUP BY place;

-- name: usual_rooms
-- Reads open_rooms. Yields those of some {{places}}, given as [place, its number in this batch, its largest usual room,
-- the lowest rank to try there].
SELECT p[2] AS place, p[4] AS lowest, open_rooms.* EXCLUDE (place)
FROM {{shard}}.open_rooms
JOIN unnest({{places}}::INTEGER[][]) given (p) ON open_rooms.place = p[1]
WHERE size <= p[3];

-- name: room_sizes
-- Reads usual_rooms. Yields the rooms of each place in classes of about one size and width: a new class begins
-- whenever the instances in a room grow by a factor of 1.4, or its time points (its width) by a factor of 2.
SELECT
    place, (2 * log2(size))::INTEGER AS size_class, log2(width)::INTEGER AS width_class, count(*) AS rooms,
    sum(size)::BIGINT AS slots, sum(size::BIGINT * size) AS squares, sum(width)::BIGINT AS widths
FROM {{shard}}.usual_rooms
GROUP BY place, size_class, width_class;

-- name: filled
-- Reads usual_rooms and slots. Yields a row for each event in each room. Its `key` stands for the place and the event,
-- and is NULL in rows that do not count.
SELECT
    -- Only an event's first instance in a room counts. A filter would cost the join its perfect hash table.
    if(previous <= before AND rank >= lowest, first_key + rank, NULL) AS key,
    room.utility + slots.utility AS utility, sequence, sequence_bit
FROM (
    SELECT
        place::{{key_type}} * {{ranks}} AS first_key, utility, before, lowest, sequence,
        -- Counting distinct sequences would be slow. Each sets one of 64 bits, and the number of set bits estimates it.
        -- The factor must differ from that of the tickets in tracing/layout.sql, or a sample would set only a few bits.
        1::UBIGINT << (sequence::BIGINT * 1779033703 % 4294967296 >> 26)::UBIGINT AS sequence_bit,
        -- Adding to a column lets DuckDB see the range of the sum.
        before + unnest(range(1, through - before + 1))::INTEGER AS slot
    -- In halves, because DuckDB gives a table of under 120,000 rows to one thread.
    FROM (FROM {{shard}}.usual_rooms WHERE place % 4 < 2 UNION ALL FROM {{shard}}.usual_rooms WHERE place % 4 >= 2)
) room
JOIN {{shard}}.slots USING (slot);

-- name: counts
-- Reads the same. Yields how many rooms hold each event at each place, and what the episodes that they make are worth.
SELECT key, count(*)::INTEGER AS held, sum(utility)::{{wide_amount}} AS utility, bit_or(sequence_bit) AS sequence_bits
FROM ({% include 'tracing/room_counts:filled' %})
GROUP BY key;

-- name: all_sizes
-- Reads the shards' {{sizes}}. Yields them added up.
SELECT
    place, sum(rooms)::BIGINT AS rooms, sum(slots)::BIGINT AS slots, sum(squares) AS squares,
    sum(widths) / sum(rooms) AS width
FROM {{sizes}}
GROUP BY place, size_class, width_class;

-- name: all_counts
-- Reads the shards' {{counts}}. Yields them added up, for each place and rank.
SELECT * EXCLUDE (key), key // {{ranks}} AS place, key % {{ranks}} AS rank
FROM {% if has_several_shards %} (
    SELECT key, sum(held)::BIGINT AS held, sum(utility) AS utility, bit_or(sequence_bits) AS sequence_bits
    FROM {{counts}}
    GROUP BY key
) {% else %} {{counts}} {% endif %}
WHERE key IS NOT NULL;

-- name: ranked_events
-- Reads {{event_numbers}}. Yields each of the {{usable}} events with its rank, and its instances in all the data.
SELECT event, rank, instances FROM ({% include 'tracing/room_counts:ranks' %}) JOIN {{event_numbers}} ON event = number;
