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

-- name: room_sizes
-- Reads rooms. Yields the rooms of each place in classes of about one size, two classes to a doubling.
SELECT place, count(*) AS rooms, sum(size)::BIGINT AS slots, sum(size * size) AS squares
FROM {{tracer}}.rooms
GROUP BY place, length(bin(size * size));

-- name: place_sizes
-- Reads room_sizes. Yields how many slots each place has to look through.
SELECT place, sum(slots) FROM {{tracer}}.room_sizes GROUP BY place ORDER BY place;

-- name: extensions
-- Reads rooms, room_sizes, slots and event_numbers. Yields the best extensions of the places from {{first}} to
-- {{last}}, as discovery/significance.py judges and discovery/growth.py ranks them. $present holds [place, event] for the
-- events that an episode has already.
WITH counted AS (
    SELECT
        -- Only an event's first instance in a room counts. A filter would cost the join its perfect hash table.
        if(previous <= before, first_key + event, NULL) AS key,
        count(*) AS held, sum(room.utility + slots.utility) AS utility, bit_or(sequence_bit) AS sequence_bits
    FROM (
        SELECT
            place::BIGINT * {{event_types}} AS first_key, utility, before::INTEGER AS before,
            -- Counting distinct sequences would cost more than all the rest. The bits that they set estimate it.
            1::UBIGINT << (sequence::BIGINT * 2654435761 % 4294967296 >> 26)::UBIGINT AS sequence_bit,
            -- Adding to a column lets DuckDB see the range of the sum.
            rooms.before::INTEGER + unnest(range(1, through - rooms.before + 1))::INTEGER AS slot
        FROM {{tracer}}.rooms
        WHERE place BETWEEN {{first}} AND {{last}}
    ) room
    JOIN {{tracer}}.slots USING (slot)
    GROUP BY key
    HAVING held >= {{least_support}}
),
hopeful AS (
    SELECT
        place, event, held, utility, share, rooms,
        -- Linear counting, a quarter too high for safety, until the bits are nearly all set.
        CASE WHEN bits < 56 THEN least(held, ceil(-1.25 * 64 * ln(1 - bits / 64))) ELSE held END AS sequences
    FROM (
        SELECT *, key // {{event_types}} AS place, key % {{event_types}} AS event, bit_count(sequence_bits) AS bits
        FROM counted
    )
    JOIN (SELECT number AS event, instances / {{instances}} AS share FROM {{tracer}}.event_numbers) USING (event)
    JOIN (
        SELECT place, sum(rooms)::DOUBLE AS rooms, sum(slots)::DOUBLE AS slots, sum(squares)::DOUBLE AS squares
        FROM {{tracer}}.room_sizes GROUP BY place
    ) USING (place)
    ANTI JOIN (SELECT p[1] AS place, p[2] AS event FROM unnest($present::INTEGER[][]) given (p)) USING (place, event)
    -- A room of n holds the event with a chance of at least fn / (1 + fn), and by Cauchy-Schwarz these add up to at
    -- least what stands here. So most pairs are refused without a look at each size.
    WHERE sequences >= {{least_sequences}}
        AND evidence(held, share * slots * slots / (slots + share * squares), rooms) >= $needed
),
judged AS (
    SELECT *, held >= $min_lift * expected AS is_strong, abs(utility) * (1 - expected / held) AS worth
    FROM (
        SELECT
            place, event, held, utility, sequences, hopeful.rooms,
            sum((1e6 * sizes.rooms * (1 - pow(1 - share, slots / sizes.rooms)))::BIGINT + 1) / 1e6 AS expected
        FROM hopeful JOIN {{tracer}}.room_sizes sizes USING (place)
        GROUP BY place, event, held, utility, sequences, share, hopeful.rooms
    )
    WHERE evidence(held, expected, rooms)
        * if({{has_many_sequences}}, least(1, sequences / held * (1 + expected / {{all_sequences}})), 1) >= $needed
)
SELECT place, event, held, expected, is_strong, worth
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
