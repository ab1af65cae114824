-- Proposes extensions: an event for a place whose rooms hold it more often than chance explains.
-- These figures only guide the search. tracing/lift.sql measures what is proposed.

-- name: extensions
-- Reads what was {{counted}} at a batch of places, {{room_sizes}} and {{ranked_events}}. Yields the best extensions there.
-- The test follows discovery/significance.py, and the ranking discovery/extensions.py.
-- $present holds [place, event] for the events that an episode has already.
-- $places holds [place, how many instances its own events have in the data].
-- An extension with less utility than {{least_worth}} could not get among the proposals, and is dropped early.
WITH room_sizes AS MATERIALIZED (FROM {{room_sizes}}),
places AS (
    SELECT p[1]::INTEGER AS place, greatest({{instances}} - p[2], 1) AS others
    FROM unnest($places::BIGINT[][]) given (p)
),
counted AS (
    FROM {{counted}}
    WHERE held >= {{least_support}} AND abs(utility) >= {{least_worth}}
),
plausible AS (
    SELECT
        place, event, held, utility, instances, share, rooms,
        -- Estimates the sequences from the bits that they set (linear counting), and adds a quarter to be safe.
        CASE WHEN bits < 56 THEN least(held, ceil(-1.25 * 64 * ln(1 - bits / 64))) ELSE held END AS sequences
    FROM (SELECT *, bit_count(sequence_bits) AS bits FROM counted)
    JOIN (SELECT *, instances / {{instances}} AS share FROM {{ranked_events}}) USING (rank)
    JOIN (
        SELECT place, sum(rooms)::DOUBLE AS rooms, sum(slots)::DOUBLE AS slots, sum(squares)::DOUBLE AS squares
        FROM room_sizes GROUP BY place
    ) USING (place)
    ANTI JOIN (SELECT p[1] AS place, p[2] AS event FROM unnest($present::INTEGER[][]) given (p)) USING (place, event)
    -- A quick first test, with a lower limit in place of the expected support. If the event has the share f of all
    -- instances, a room of size n holds it with a probability of at least fn / (1 + fn). By the Cauchy-Schwarz
    -- inequality, these probabilities add up to at least the expression below.
    WHERE sequences >= {{least_sequences}}
        AND evidence(held, share * slots * slots / (slots + share * squares), rooms) >= $needed
),
expecting AS (
    SELECT
        place, event, held, utility, sequences, plausible.rooms,
        sum((1e6 * sizes.rooms * (1 - pow(1 - share, slots / sizes.rooms)))::BIGINT + 1) / 1e6 AS expected,
        sum((
            1e6 * sizes.rooms * (1 - pow(1 - least(1, instances / others * slots / sizes.rooms / width), width))
        )::BIGINT) / 1e6 AS strictly_expected
    FROM plausible
    JOIN places USING (place)
    JOIN room_sizes sizes USING (place)
    GROUP BY place, event, held, utility, sequences, plausible.rooms
),
judged AS (
    SELECT
        *, held >= $min_lift * expected AS is_strong, abs(utility) * (1 - expected / held) AS worth,
        -- As in tracing/evidence.py, assuming that each of its sequences has it equally often.
        if(sequences < $spread, least(held, sequences / (1 - sequences / $spread)), held) AS effective_support
    FROM expecting
    WHERE evidence(held, greatest(expected, strictly_expected), rooms) * effective_support / held >= $needed
)
SELECT place, event, rooms::BIGINT, held, expected, strictly_expected, is_strong, worth, effective_support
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
