-- Cases are only compared with others of their class. The tracer here is that of the cases: its sequences are cases.
-- A case lies in one shard, so each shard classes its own cases, and its counts add up with those of the others.

-- name: activity
-- Reads a shard's timeline. Yields each case with the number of its group, and how busy it is. Unless it brings a class of its
-- own, its first one follows from its time points, its events, its pairs of events that could be two steps of an episode, and
-- the size of the time point that its average event is in. A new class begins whenever the time points double,
-- or one of the others grows by a factor of 1.4. length(bin(n)) is an exact way to round log2(n) down and add 1.
SELECT
    case_id, own_group, points, events,
    coalesce(own_class, (
        ((length(bin(points)) * 256 + length(bin(events * events))) * 256 + length(bin((pairs + 1) * (pairs + 1)))) * 256
        + length(bin(squares * squares // (events * events)))
    )::UBIGINT) AS class
FROM (
    SELECT
        here.sequence AS case_id, here.own_group, here.own_class, count(*) AS points, sum(size) AS events,
        sum(size * greatest(far.through - {% if limits_steps %}near{% else %}here{% endif %}.through, 0)) AS pairs,
        sum(size * size) AS squares
    FROM (SELECT *, (through - before)::BIGINT AS size FROM {{shard}}.timeline) here
    {% if limits_steps %}
    JOIN {{shard}}.timeline near ON near.point = here.next_first - 1
    JOIN {{shard}}.timeline far ON far.point = here.next_last
    {% else %}
    JOIN {{shard}}.timeline far ON far.point = here.last_point
    {% endif %}
    GROUP BY here.sequence, here.own_group, here.own_class
);

-- name: groups
-- Reads a shard's activity. Yields each group's cases, and their events and time points in all.
SELECT own_group, count(*), sum(events), sum(points) FROM {{shard}}.activity GROUP BY own_group;

-- name: split_classes
-- Reads a shard's {{classes}} and shown. Yields the classes, each cut in two by whether a case shows the {{pick}}. A hash
-- gives the new class a name on which all shards agree.
SELECT case_id, own_group, if(shows, hash(class, {{number}}), class) AS class
FROM {{classes}}
LEFT JOIN (SELECT case_id, true AS shows FROM {{shard}}.shown WHERE episode = {{pick}}) USING (case_id);

-- name: class_sizes
-- Reads a shard's {{classes}}. Yields how many cases of each group each class has.
SELECT class, own_group, count(*) AS cases FROM {{classes}} GROUP BY class, own_group;

-- name: margins
-- Reads the shards' {{class_sizes}}. Yields, for each class and each of the {{targets}}, its cases and those of that
-- group. A class that holds only one side says nothing, and is left out. A sample gets its $share of the empty cases.
SELECT class, target, sum(sizes.cases)::BIGINT AS cases, sum(if(own_group = target, sizes.cases, 0))::BIGINT AS members
FROM (FROM {{class_sizes}} UNION ALL SELECT class, own_group, round(cases * $share)::BIGINT FROM empty_cases) sizes
CROSS JOIN unnest({{targets}}) given (target)
GROUP BY class, target
HAVING members BETWEEN 1 AND sum(sizes.cases) - 1;

-- name: most_evidence
-- Reads {{margins}}. Yields how many cases share a class with a case from the other side, and the evidence that a perfect
-- difference would give. Both are for the target where that evidence is greatest.
SELECT sum(cases), sum((1e6 * (lgamma(cases + 1) - lgamma(members + 1) - lgamma(cases - members + 1)))::BIGINT) / 1e6 AS most
FROM {{margins}}
GROUP BY target
ORDER BY most DESC, target
LIMIT 1;

-- name: shown
-- Reads a shard's traced. Yields each episode with each case that shows it.
SELECT DISTINCT episode, sequence AS case_id FROM {{shard}}.traced;

-- name: showing
-- Reads a shard's shown and {{classes}}. Yields, for each of the {{episodes}}, how many cases of each class and group
-- show it.
SELECT episode, class, own_group, count(*) AS showing
FROM {{shard}}.shown
SEMI JOIN unnest({{episodes}}::INTEGER[]) wanted (episode) USING (episode)
JOIN {{classes}} USING (case_id)
GROUP BY ALL;

-- name: tables
-- Reads the shards' {{showing}}, and {{margins}}. Yields, for each episode, target and class, the table of two by two.
SELECT
    episode, target, class, cases, members,
    sum(showing)::BIGINT AS showing, sum(if(own_group = target, showing, 0))::BIGINT AS hits
FROM {{showing}}
JOIN {{margins}} USING (class)
GROUP BY episode, target, class, cases, members;

-- name: sums
-- Reads the same. Yields the sums of the Cochran-Mantel-Haenszel test, as the fields of `Difference` in
-- comparison/evidence.py. Terms are rounded to millionths, so that a sum does not depend on their order.
SELECT
    episode, target,
    sum((1e6 * (hits - showing * members / cases))::BIGINT) / 1e6,
    sum((1e6 * showing * (cases - showing) * members * (cases - members) / cases / cases / (cases - 1))::BIGINT) / 1e6,
    sum((1e6 * hits * (cases - members - showing + hits) / cases)::BIGINT) / 1e6,
    sum((1e6 * (members - hits) * (showing - hits) / cases)::BIGINT) / 1e6,
    sum(least(showing, cases - showing, members, cases - members))::BIGINT,
    sum(if(showing < cases, hits + cases - members - showing + hits, 0))::BIGINT,
    sum(if(showing < cases, members - hits + showing - hits, 0))::BIGINT
FROM ({% include 'comparison/classes:tables' %})
GROUP BY episode, target;

-- name: counts
-- Reads a shard's traced and activity. Yields, for each episode and group, the cases that show it and its utility.
SELECT episode, own_group, count(DISTINCT case_id), sum(utility)
FROM {{shard}}.traced JOIN {{shard}}.activity ON sequence = case_id
GROUP BY episode, own_group;
