-- Where the steps of a batch of episodes fit, and how to find a step's next fit without a search.
--
-- Time points are grouped into words of 64. For each step and word, `bits` has a 1 for each point where the step fits. If
-- step B fits at the points 3, 7 and 70, its word 0 has the bits 3 and 7, and `later` is 70. The first fit after
-- point 4 is the lowest bit that is left once the bits 0 to 4 are shifted out: 7. After point 7 none is left: 70.

-- name: of_events
-- Reads instances. Yields the first `fits`: where each of the $events fits as a step, under its own number.
SELECT event AS step, point, utility
FROM {{shard}}.instances SEMI JOIN unnest($events::INTEGER[]) wanted (event) USING (event);

-- name: of_wider_steps
-- Reads fits. Yields those of steps that have one event more. Steps grow an event at a time, so whatever begins alike
-- is found once. $nodes holds [step, the step without its last event, that event].
WITH nodes AS (SELECT n[1] AS node, n[2] AS parent, n[3] AS added FROM unnest($nodes::INTEGER[][]) given (n))
SELECT node, point, narrower.utility + event.utility
FROM (SELECT step AS added, point, utility FROM {{shard}}.fits SEMI JOIN nodes ON step = added) event
JOIN (
    SELECT node, added, point, utility FROM {{shard}}.fits JOIN nodes ON step = parent
) narrower USING (added, point);

-- name: masks
-- Reads fits and timeline. Yields a row for each of the $steps and each word from which one of its fits can be reached
-- within the maximum duration. `key` stands for both.
WITH filled AS (
    SELECT step, point >> 6 AS word, bit_or(1::UBIGINT << (point & 63)::UBIGINT) AS bits, min(point) AS first_fit
    FROM {{shard}}.fits SEMI JOIN unnest($steps::INTEGER[]) wanted (step) USING (step)
    GROUP BY ALL
),
reaching AS (
    SELECT *, unnest(range(greatest(word_before + 1, first_point >> 6), word + 1))::INTEGER AS from_word
    FROM (
        SELECT
            step, word, bits, first_fit, first_point,
            lag(word, 1, -1) OVER in_order AS word_before, lead(first_fit, 1, {{never}}) OVER in_order AS next_fit
        FROM filled JOIN {{shard}}.timeline ON point = first_fit
        WINDOW in_order AS (PARTITION BY step ORDER BY word)
    )
)
SELECT
    step, from_word AS word, step::BIGINT * {{words}} + from_word AS key,
    if(from_word = word, bits, 0::UBIGINT) AS bits, if(from_word = word, next_fit, first_fit) AS later
FROM reaching;

-- name: macros
-- Yields the macros for the key of a step at a point, and for its first fit at that point or after it.
CREATE OR REPLACE MACRO mask_key(step, point, words) AS step::BIGINT * words + (point >> 6);

-- For x above 0, `xor(x, x - 1)` has the lowest bit of x and all below it.
CREATE OR REPLACE MACRO first_fit(point, bits, later) AS
CASE
    WHEN bits >> (point & 63)::UBIGINT = 0 THEN later
    ELSE point - 1 + bit_count(xor(bits >> (point & 63)::UBIGINT, (bits >> (point & 63)::UBIGINT) - 1::UBIGINT))
END;
