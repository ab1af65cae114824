-- Proposes extensions: an event for a place whose rooms hold it more often than chance explains.
-- These figures only steer the search. tracing/lift.sql measures what is proposed.

-- name: slots
-- Reads instances. Yields them numbered in time order, so that a room is a range of slots. An event that is not
-- among the $usable keeps its slots, but is never the first of a room.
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
    SELECT place, if(count(*) < 30, max(size), greatest(2.5 * avg(size), 32)) AS largest
    FROM {{tracer}}.rooms GROUP BY place
) USING (place)
WHERE size <= largest;

-- name: room_sizes
-- Reads usual_rooms. Yields the rooms of each place in classes of about one size and width: two classes to a doubling of
-- the instances in a room, and one to a doubling of its time points.
SELECT
    place, count(*) AS rooms, sum(size)::BIGINT AS slots, sum(size::BIGINT * size) AS squares,
    avg(width) AS width
FROM {{tracer}}.usual_rooms
GROUP BY place, (2 * log2(size))::INTEGER, log2(width)::INTEGER;

-- name: place_sizes
-- Reads room_sizes. Yields how many slots each place has to look through.
SELECT place, sum(slots) FROM {{tracer}}.room_sizes GROUP BY place ORDER BY place;

-- name: extensions
-- Reads usual_rooms, room_sizes, slots and the event_numbers of the {{whole}}. Yields the best extensions of the places from
-- {{first}} to {{last}}, as discovery/significance.py judges and discovery/growth.py ranks them. $present holds
-- [place, event] for the events that an episode has already, and $places [place, the instances of its step's events,
-- the lowest event that is sought there]. An extension with less utility than {{least_worth}} has no chance of a place.
WITH places AS (
    SELECT p[1]::INTEGER AS place, greatest({{instances}} - p[2], 1) AS others, p[3]::INTEGER AS lowest
    FROM unnest($places::BIGINT[][]) given (p)
),
counted AS (
    SELECT
        -- Only an event's first instance in a room counts. A filter would cost the join its perfect hash table.
        if(previous <= before AND event >= lowest, first_key + event, NULL) AS key,
        count(*) AS held, sum(room.utility + slots.utility) AS utility, bit_or(sequence_bit) AS sequence_bits
    FROM (
        SELECT
            (place - {{first}})::{{key_type}} * {{event_types}} AS first_key, utility, before, lowest,
            -- Counting distinct sequences would cost more than all the rest. The bits that they set estimate it.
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
    JOIN {{tracer}}.slots USING (slot)
    GROUP BY key
    HAVING held >= {{least_support}} AND abs(sum(room.utility + slots.utility)) >= {{least_worth}}
),
hopeful AS (
    SELECT
        place, event, held, utility, instances, share, rooms,
        -- Linear counting, a quarter too high for safety, until the bits are nearly all set.
        CASE WHEN bits < 56 THEN least(held, ceil(-1.25 * 64 * ln(1 - bits / 64))) ELSE held END AS sequences
    FROM (
        SELECT
            *, {{first}} + key // {{event_types}} AS place, key % {{event_types}} AS event,
            bit_count(sequence_bits) AS bits
        FROM counted
    )
    JOIN (SELECT number AS event, instances, instances / {{instances}} AS share FROM {{whole}}.event_numbers) USING (event)
    JOIN (
        SELECT place, sum(rooms)::DOUBLE AS rooms, sum(slots)::DOUBLE AS slots, sum(squares)::DOUBLE AS squares
        FROM {{tracer}}.room_sizes WHERE place BETWEEN {{first}} AND {{last}} GROUP BY place
    ) USING (place)
    ANTI JOIN (SELECT p[1] AS place, p[2] AS event FROM unnest($present::INTEGER[][]) given (p)) USING (place, event)
    -- A room of n holds the event with a chance of at least fn / (1 + fn), and by Cauchy-Schwarz these add up to at
    -- least what stands here. So most pairs are refused without a look at each size.
    WHERE sequences >= {{least_sequences}}
        AND evidence(held, share * slots * slots / (slots + share * squares), rooms) >= $needed
),
expecting AS (
    SELECT
        place, event, held, utility, sequences, hopeful.rooms,
        sum((1e6 * sizes.rooms * (1 - pow(1 - share, slots / sizes.rooms)))::BIGINT + 1) / 1e6 AS expected,
        sum((
            1e6 * sizes.rooms * (1 - pow(1 - least(1, instances / others * slots / sizes.rooms / width), width))
        )::BIGINT) / 1e6 AS strictly_expected
    FROM hopeful
    JOIN places USING (place)
    JOIN (FROM {{tracer}}.room_sizes WHERE place BETWEEN {{first}} AND {{last}}) sizes USING (place)
    GROUP BY place, event, held, utility, sequences, hopeful.rooms
),
judged AS (
    SELECT *, held >= $min_lift * expected AS is_strong, abs(utility) * (1 - expected / held) AS worth
    FROM expecting
    WHERE evidence(held, greatest(expected, strictly_expected), rooms)
        * if({{has_many_sequences}}, least(1, sequences / held * (1 + expected / $all_sequences)), 1) >= $needed
)
SELECT place, event, rooms::BIGINT, held, expected, strictly_expected, is_strong, worth
FROM judged
QUALIFY row_number() OVER (PARTITION BY place ORDER BY is_strong DESC, worth DESC, held - expected DESC, event)
    <= {{most_for_a_place}}
ORDER BY is_strong DESC, worth DESC, held - expected DESC, place, event
LIMIT {{most}};

-- name: evidence
-- Yields the macro that is `evidence` in discovery/significance.py.
CREATE OR REPLACE MACRO evidence(held, expected, rooms) AS
CASE
    WHEN held <= expected THEN 0
    WHEN held >= rooms THEN held * ln(held / expected)
    ELSE held * ln(held / expected) + (rooms - held) * ln((rooms - held) / (rooms - expected))
END;
