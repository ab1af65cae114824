-- Proposes extensions: an event for a place whose rooms hold it more often than chance explains.
-- These figures only steer the search. tracing/lift.sql measures what is proposed.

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
    FROM ({% include 'tracing/room_counts:counted' %})
    WHERE held >= {{least_support}} AND abs(utility) >= {{least_worth}}
),
hopeful AS (
    SELECT
        place, event, held, utility, instances, share, rooms,
        -- Linear counting, a quarter too high for safety, until the bits are nearly all set.
        CASE WHEN bits < 56 THEN least(held, ceil(-1.25 * 64 * ln(1 - bits / 64))) ELSE held END AS sequences
    FROM (SELECT *, bit_count(sequence_bits) AS bits FROM counted)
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
    SELECT
        *, held >= $min_lift * expected AS is_strong, abs(utility) * (1 - expected / held) AS worth,
        -- As in tracing/evidence.py, if all of the sequences had it equally often.
        if(sequences < $spread, least(held, sequences / (1 - sequences / $spread)), held) AS telling
    FROM expecting
    WHERE evidence(held, greatest(expected, strictly_expected), rooms) * telling / held >= $needed
)
SELECT place, event, rooms::BIGINT, held, expected, strictly_expected, is_strong, worth, telling
FROM judged
QUALIFY row_number() OVER (PARTITION BY place ORDER BY is_strong DESC, worth DESC, held - expected DESC, event)
    <= {{most_for_a_place}}
ORDER BY is_strong DESC, worth DESC, held - expected DESC, place, event
LIMIT {{most}};

-- name: evidence
-- Yields the macro that is `evidence` in tracing/evidence.py.
CREATE OR REPLACE MACRO evidence(held, expected, rooms) AS
CASE
    WHEN held <= expected THEN 0
    WHEN held >= rooms THEN held * ln(held / expected)
    ELSE held * ln(held / expected) + (rooms - held) * ln((rooms - held) / (rooms - expected))
END;
