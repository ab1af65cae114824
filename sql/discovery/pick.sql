-- The event instances that episodes claim, each known by one number for its time point and event.

-- name: no_claims
-- Yields an empty `claims`.
SELECT 0 AS episode, 0::BIGINT AS occurrence, 0::BIGINT AS instance LIMIT 0;

-- name: claims
-- Reads traced. Yields the instances of each occurrence, for the $events given as [episode, step, event].
SELECT episode, (episode::BIGINT << 32) + start, points[e[2]]::BIGINT * {{event_types}} + e[3]
FROM traced JOIN unnest($events::INTEGER[][]) given (e) ON episode = e[1];

-- name: no_occurrences
-- Yields an empty `unclaimed`.
SELECT 0 AS episode, 0::BIGINT AS occurrence, 0 AS sequence, 0::{{amount}} AS utility LIMIT 0;

-- name: occurrences
-- Reads traced and timeline. Yields its occurrences for `unclaimed`.
SELECT episode, (episode::BIGINT << 32) + start, sequence, utility FROM traced JOIN timeline ON point = start;

-- name: claim
-- Reads claims. Deletes from `unclaimed` each occurrence that shares an instance with the episode {{picked}}.
DELETE FROM unclaimed
WHERE occurrence IN (
    SELECT occurrence FROM claims WHERE instance IN (SELECT instance FROM claims WHERE episode = {{picked}})
);

-- name: left
-- Reads unclaimed. Yields the support, sequences and utility that each of the $episodes has left.
SELECT episode, count(*), count(DISTINCT sequence), sum(utility)
FROM unclaimed SEMI JOIN unnest($episodes::INTEGER[]) given (episode) USING (episode)
GROUP BY episode;

-- name: covered
-- Reads claims and instances. Yields the utility of the claimed instances, each counted once.
SELECT coalesce(sum(utility), 0) FROM instances
WHERE point::BIGINT * {{event_types}} + event IN (SELECT instance FROM claims);
