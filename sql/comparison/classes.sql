-- Cases are only compared with others of their class. The tracer here is that of the cases: its sequences are cases.

-- name: activity
-- Reads timeline and cases. Yields each case with the number of its group, and how busy it is: its time points, its
-- events, and its pairs of events that follow each other within the maximum duration.
SELECT case_id, list_position({{groups}}, group_name) - 1 AS own_group, points, events, pairs
FROM (
    SELECT
        here.sequence AS case_id, count(*) AS points, sum(here.through - here.before) AS events,
        sum((here.through - here.before)::BIGINT * (far.through - here.through)) AS pairs
    FROM {{tracer}}.timeline here JOIN {{tracer}}.timeline far ON far.point = here.last_point
    GROUP BY here.sequence
)
JOIN cases USING (case_id);

-- name: groups
-- Reads activity. Yields each group's cases, and their mean numbers of events and of time points.
SELECT count(*), avg(events), avg(points) FROM {{tracer}}.activity GROUP BY own_group ORDER BY own_group;

-- name: first_classes
-- Reads activity. Yields each case's class twice. The picks will split one copy (`is_split`), and the other stays.
-- A new class begins whenever the time points double, or the events or the pairs grow by a factor of 1.4.
-- length(bin(n)) is an exact way to round log2(n) down and add 1.
SELECT case_id, own_group, is_split, class
FROM (
    SELECT
        *,
        dense_rank() OVER (
            ORDER BY length(bin(points)), length(bin(events * events)), length(bin((pairs + 1) * (pairs + 1)))
        ) AS class
    FROM {{tracer}}.activity
)
CROSS JOIN (VALUES (false), (true)) versions (is_split);

-- name: split_classes
-- Reads classes and shown. Yields the classes, with those that are split cut in two by whether a case shows the {{pick}}.
SELECT
    case_id, own_group, is_split,
    dense_rank() OVER (PARTITION BY is_split ORDER BY class, is_split AND shows IS NOT NULL) AS class
FROM {{tracer}}.classes
LEFT JOIN (SELECT case_id, true AS shows FROM {{tracer}}.shown WHERE episode = {{pick}}) USING (case_id);

-- name: margins
-- Reads classes. Yields, for each class and each of the {{targets}}, its cases and those of that group. A class that
-- holds only one side says nothing, and is left out.
SELECT is_split, class, target, count(*) AS cases, count_if(own_group = target)::BIGINT AS members
FROM {{tracer}}.classes CROSS JOIN unnest({{targets}}) given (target)
GROUP BY ALL
HAVING members BETWEEN 1 AND cases - 1;

-- name: most_evidence
-- Reads margins. Yields how many cases share a class with a case from the other side, and the evidence that a perfect
-- difference would give. Both are for the target where that evidence is greatest.
SELECT sum(cases), sum(lgamma(cases + 1) - lgamma(members + 1) - lgamma(cases - members + 1)) AS most
FROM {{tracer}}.margins
WHERE NOT is_split
GROUP BY target
ORDER BY most DESC, target
LIMIT 1;

-- name: shown
-- Reads traced and timeline. Yields each episode with each case that shows it, and what it is worth there.
SELECT episode, sequence AS case_id, sum(utility) AS utility
FROM {{tracer}}.traced JOIN {{tracer}}.timeline ON point = start
GROUP BY ALL;

-- name: tables
-- Reads shown, classes and margins. Yields, for each of the {{episodes}}, target and class, the table of two by two.
SELECT episode, target, class, cases, members, sum(showing) AS showing, sum(if(own_group = target, showing, 0)) AS hits
FROM (
    SELECT episode, class, own_group, count(*) AS showing
    FROM {{tracer}}.shown
    SEMI JOIN unnest({{episodes}}::INTEGER[]) wanted (episode) USING (episode)
    JOIN (FROM {{tracer}}.classes WHERE is_split = {{is_split}}) USING (case_id)
    GROUP BY ALL
)
JOIN (FROM {{tracer}}.margins WHERE is_split = {{is_split}}) USING (class)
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
    sum(least(showing, cases - showing, members, cases - members))::BIGINT
FROM ({% include 'comparison/classes:tables' %})
GROUP BY episode, target;

-- name: counts
-- Reads shown and activity. Yields, for each of the $picks, given as [episode, group], the cases that show it and its
-- utility, in that group and in the others.
SELECT
    episode, count_if(own_group = p[2])::BIGINT, count_if(own_group <> p[2])::BIGINT,
    sum(if(own_group = p[2], utility, 0)), sum(if(own_group <> p[2], utility, 0))
FROM {{tracer}}.shown
JOIN unnest($picks::INTEGER[][]) given (p) ON episode = p[1]
JOIN {{tracer}}.activity USING (case_id)
GROUP BY episode;
