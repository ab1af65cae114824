-- Reads traced and timeline. Yields the room that each of the shard's own occurrences has at each of the {{places}} of
-- its episode: the time points, from first_point to last_point, where one more event could go.
-- Rooms without an instance are left out.
--
-- {{places}} holds [place, episode, position, own, steps]. Position 0 is before the first step, 1 is in it, 2 is after
-- it, and so on. `own` is how many events the episode already has there. They are left out of a room's `size`.
WITH places AS (
    SELECT p[1] AS place, p[2] AS episode, p[3] // 2 AS gap, p[4] AS own, p[3] IN (0, 2 * p[5]) AS is_outside
    FROM unnest({{places}}::INTEGER[][]) given (p)
),
inside AS (
    SELECT
        place, utility, own,
        if(own > 0, points[gap + 1], points[gap] + 1) AS first_point, points[gap + 1] - (own = 0)::INTEGER AS last_point
    FROM {{shard}}.traced JOIN (FROM places WHERE NOT is_outside) USING (episode)
    WHERE is_own
),
-- A room before or after an occurrence ends at its neighbour, so only these need the occurrences in order.
neighboured AS (
    SELECT
        episode, is_own, start, finish, utility,
        lag(start) OVER in_order AS start_before, lead(finish) OVER in_order AS finish_after
    FROM {{shard}}.traced SEMI JOIN (FROM places WHERE is_outside) USING (episode)
    WINDOW in_order AS (PARTITION BY episode ORDER BY start)
),
outside AS (
    SELECT
        place, utility, own,
        if(gap = 0, greatest(far_end.first_point, start_before), finish + 1) AS first_point,
        if(gap = 0, start - 1, least(far_end.last_point, finish_after)) AS last_point
    FROM neighboured
    JOIN (FROM places WHERE is_outside) USING (episode)
    JOIN {{shard}}.timeline far_end ON far_end.point = if(gap = 0, finish, start)
    WHERE neighboured.is_own
)
SELECT
    place, head.sequence, utility, room.first_point, room.last_point,
    head.before, tail.through, tail.through - head.before - own AS size
FROM (FROM inside UNION ALL FROM outside) room
JOIN {{shard}}.timeline head ON head.point = if(room.first_point <= room.last_point, room.first_point, NULL)
JOIN {{shard}}.timeline tail ON tail.point = room.last_point
WHERE size > 0;
