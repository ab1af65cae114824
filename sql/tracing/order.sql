-- The test of an order. tracing/order.py explains it.

-- name: blocks
-- Reads timeline and source_points. Yields each time point's block: a stretch of one sequence that is 10 MTDs long.
-- If that would give fewer than about 200 blocks, they are made shorter, but never shorter than 2 MTDs.
WITH timed AS (
    SELECT
        point, timeline.sequence, (time::HUGEINT - min(time) OVER (PARTITION BY timeline.sequence))::DOUBLE AS elapsed
    FROM {{tracer}}.timeline JOIN {{snapshot}}.source_points USING (point_id)
),
sized AS (
    SELECT greatest({{mtd}}, 1)::DOUBLE AS mtd, if(count(*) < 200, floor(sum(span) / 200), 'infinity') AS fitting
    FROM (SELECT max(elapsed) AS span FROM timed GROUP BY sequence)
)
SELECT point, min(point) OVER (PARTITION BY sequence, floor(elapsed / least(10 * mtd, greatest(2 * mtd, fitting)))) AS block
FROM timed CROSS JOIN sized;

-- name: block_count
-- Reads blocks. Yields their number.
SELECT count(DISTINCT block) FROM {{tracer}}.blocks;

-- name: plain_weights
-- Reads traced. Yields its occurrences, each with the full weight.
SELECT episode, start, {{full_weight}} AS weight FROM {{tracer}}.traced;

-- name: by_block
-- Reads some {{weighted}} occurrences, and the blocks of the {{whole}}. Yields each episode's weight in each block.
SELECT episode, block, sum(weight)::BIGINT AS weight
FROM ({{weighted}}) JOIN {{whole}}.blocks ON point = start
GROUP BY episode, block;

-- name: supports
-- Reads by_block. Yields each episode's weight.
SELECT episode, sum(weight) FROM {{tracer}}.by_block GROUP BY episode;

-- name: differences
-- Reads by_block. Yields, for each of the $pairs, the blocks in which its two episodes differ and the sum of the
-- squares of their differences. $pairs holds [pair, episode, 1] and [pair, its swap, -1].
SELECT pair, count(*), sum(difference::HUGEINT * difference)
FROM (
    SELECT p[1] AS pair, sum(p[3] * weight)::BIGINT AS difference
    FROM {{tracer}}.by_block JOIN unnest($pairs::INTEGER[][]) given (p) ON episode = p[2]
    GROUP BY pair, block
)
WHERE difference <> 0
GROUP BY pair;
