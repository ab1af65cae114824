-- The fields of `Totals` in tracing/totals.py.

-- name: of_traced
-- Reads traced and timeline. Yields the support, sequences, utility and repeats of each of the $episodes.
WITH occurrences AS (
    SELECT episode, sequence, utility
    FROM {{tracer}}.traced
    SEMI JOIN unnest($episodes::INTEGER[]) wanted (episode) USING (episode)
    JOIN {{tracer}}.timeline ON point = start
)
{% include 'tracing/totals:sum_up' %};

-- name: sum_up
-- Reads occurrences. Yields each episode's support, sequences and utility, and how many sequences have it how often.
SELECT episode, sum(times)::BIGINT, count(*), sum(utility), histogram(times)
FROM (SELECT episode, count(*) AS times, sum(utility) AS utility FROM occurrences GROUP BY episode, sequence)
GROUP BY episode;
