-- Picks claim event instances, each known by one number for its time point and event.

-- name: stakes
-- Reads traced, timeline and instances. Yields the instances of each occurrence, for the $events given as
-- [episode, step, event].
SELECT
    episode, start, sequence, point::BIGINT * {{event_types}} + event AS instance, utility,
    list_contains({{anchors}}::INTEGER[], event) AS is_anchor
FROM instances
JOIN (
    SELECT episode, start, points[e[2]] AS point, e[3] AS event
    FROM traced JOIN unnest($events::INTEGER[][]) given (e) ON episode = e[1]
) USING (point, event)
JOIN timeline USING (point);

-- name: left
-- Reads stakes. Yields the support, sequences and utility that the $picked episodes leave to each of the $episodes.
-- An occurrence with two claimed instances says again what a pick has said. One with a single claimed instance adds
-- a link to it. Every episode has the anchors, so those alone say nothing, and their utility is anyone's.
SELECT episode, count(*), count(DISTINCT sequence), sum(utility)
FROM (
    SELECT episode, sequence, sum(if(claim IS NULL OR is_anchor, utility, 0)) AS utility
    FROM stakes
    SEMI JOIN unnest($episodes::INTEGER[]) given (episode) USING (episode)
    LEFT JOIN (
        SELECT DISTINCT instance AS claim
        FROM stakes SEMI JOIN unnest($picked::INTEGER[]) given (episode) USING (episode)
    ) ON instance = claim
    GROUP BY episode, start, sequence
    HAVING count(claim) < 2 OR bool_and(claim IS NULL OR is_anchor)
)
GROUP BY episode;

-- name: covered
-- Reads stakes. Yields the utility of the instances of the $picked episodes, each counted once.
SELECT coalesce(sum(utility), 0)
FROM (
    SELECT DISTINCT instance, utility FROM stakes SEMI JOIN unnest($picked::INTEGER[]) given (episode) USING (episode)
);
