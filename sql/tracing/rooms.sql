-- Reads traced and timeline. Yields the room that each of the shard's own occurrences has at each of the {{places}} of
-- its episode: the time points, from first_point to last_point, where one more event could go.
-- Rooms without an instance are left out.
--
-- {{places}} holds [place, episode, position, own, steps]. Position 0 is before the first step, 1 is in it, 2 is after
-- it, and so on. `own` is how many events the episode already has there. They are left out of a room's `size`.
-- Under rules for steps, a room has only the points that they allow beside the steps on either side.
WITH places AS (
    SELECT p[1] AS place, p[2] AS episode, p[3] // 2 AS gap, p[4] AS own, p[3] IN (0, 2 * p[5]) AS is_outside
    FROM unnest({{places}}::INTEGER[][]) given (p)
),
inside AS (
    SELECT
        place, utility, own,
        {% if limits_steps %}
        if(own > 0, later.point, greatest(earlier.next_first, later.previous_first)) AS first_point,
        if(own > 0, later.point, least(earlier.next_last, later.previous_last)) AS last_point
        {% else %}
        if(own > 0, points[gap + 1], points[gap] + 1) AS first_point, points[gap + 1] - (own = 0)::INTEGER AS last_point
        {% endif %}
    FROM {{shard}}.traced JOIN (FROM places WHERE NOT is_outside) USING (episode)
    {% if limits_steps %}
    JOIN {{shard}}.timeline earlier ON earlier.point = points[greatest(gap, 1)]
    JOIN {{shard}}.timeline later ON later.point = points[gap + 1]
    {% endif %}
    WHERE traced.is_own
),
-- A room before or after an occurrence ends at its neighbour, so only these need the occurrences in order.
neighboured AS (
    SELECT
        episode, traced.is_own, start, finish, utility,
        {% if limits_steps %}
        greatest(head.previous_first, lag(head.previous_last) OVER in_order + 1) AS first_before,
        least(tail.next_last, lead(tail.next_first) OVER in_order - 1) AS last_after,
        head.previous_last AS last_before, tail.next_first AS first_after
        {% else %}
        lag(start) OVER in_order AS first_before, lead(finish) OVER in_order AS last_after,
        start - 1 AS last_before, finish + 1 AS first_after
        {% endif %}
    FROM {{shard}}.traced SEMI JOIN (FROM places WHERE is_outside) USING (episode)
    {% if limits_steps %}
    JOIN {{shard}}.timeline head ON head.point = start
    JOIN {{shard}}.timeline tail ON tail.point = finish
    {% endif %}
    WINDOW in_order AS (PARTITION BY episode ORDER BY start)
),
outside AS (
    SELECT
        place, utility, own,
        if(gap = 0, greatest(far_end.first_point, first_before), first_after) AS first_point,
        if(gap = 0, last_before, least(far_end.last_point, last_after)) AS last_point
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
