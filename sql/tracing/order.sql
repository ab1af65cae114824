-- The test of an order. tracing/order.py explains it.

-- name: block_count
-- Reads timeline. Yields the number of the shard's own blocks.
SELECT count(*) FROM (SELECT DISTINCT sequence, block FROM {{shard}}.timeline WHERE is_own);

-- name: plain_weights
-- Reads traced. Yields the shard's own occurrences, each with the full weight.
SELECT episode, start, {{full_weight}} AS weight FROM {{shard}}.traced WHERE is_own;

-- name: by_block
-- Reads some {{weighted}} occurrences and timeline. Yields each episode's weight in each block.
SELECT episode, sequence, block, sum(weight)::BIGINT AS weight
FROM ({{weighted}}) JOIN {{shard}}.timeline ON point = start
GROUP BY episode, sequence, block;

-- name: supports
-- Reads by_block. Yields each episode's weight.
SELECT episode, sum(weight) FROM {{shard}}.by_block GROUP BY episode;

-- name: differences
-- Reads by_block. Yields, for each of the $pairs, the blocks in which its two episodes differ and the sum of the
-- squares of their differences. $pairs holds [pair, episode, 1] and [pair, its rival, -1].
SELECT pair, count(*), sum(difference::HUGEINT * difference)
FROM (
    SELECT p[1] AS pair, sum(p[3] * weight)::BIGINT AS difference
    FROM {{shard}}.by_block JOIN unnest($pairs::INTEGER[][]) given (p) ON episode = p[2]
    GROUP BY pair, sequence, block
)
WHERE difference <> 0
GROUP BY pair;
