-- The fields of `Totals` in tracing/totals.py.

-- name: of_traced
-- Reads traced. Yields the totals of each of the $episodes.
WITH occurrences AS (
    FROM {{shard}}.traced SEMI JOIN unnest($episodes::INTEGER[]) wanted (episode) USING (episode) WHERE is_own
)
{% include 'tracing/totals:sum_up' %};

-- name: sum_up
-- Reads occurrences. Yields each episode's utility, and how many sequences have it how often. A sequence that goes on in
-- another shard has a row of its own, so that its occurrences can be added up first.
SELECT
    episode, {% if cut_sequences %} if(sequence IN {{cut_sequences}}, sequence, NULL) {% else %} NULL {% endif %} AS cut,
    sum(utility), histogram(times)
FROM (SELECT episode, sequence, count(*) AS times, sum(utility) AS utility FROM occurrences GROUP BY episode, sequence)
GROUP BY episode, cut;
