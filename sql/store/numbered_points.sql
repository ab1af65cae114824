-- Numbers time points through all sequences. From here on, time is only these numbers.

-- name: by_sequence
-- Reads source_points. Yields them with a number in place of the name of their sequence.
SELECT point_id, number AS sequence, time {% if has_ties %}, "position" {% endif %}
FROM source_points
JOIN (
    SELECT sequence, (row_number() OVER (ORDER BY sequence))::INTEGER AS number
    FROM (SELECT DISTINCT sequence FROM source_points)
) USING (sequence);

-- name: in_order
-- Reads some {{points}} of numbered sequences. Yields them numbered in order, each with the number of points that lie
-- within the maximum duration after it and before it.
WITH numbered AS MATERIALIZED (
    SELECT
        *, (row_number() OVER (ORDER BY sequence, time {% if has_ties %}, "position" {% endif %}))::INTEGER AS point,
        {% include 'store/numbered_points:clock' %} AS clock
    FROM {{points}}
),
{% include 'store/numbered_points:clocks' %}
SELECT * EXCLUDE (clock)
FROM numbered
-- Joined back afterwards, because an ASOF join sorts all the columns that it carries.
JOIN ({% include 'store/numbered_points:within_reach' %}) USING (point);

-- name: clock
-- Yields a point's time on one line for all sequences, which lie further apart on it than any occurrence can reach.
(sequence::{{clock}} * {{sequence_stride}} + (time::{{clock}} - {{first_time}}));

-- name: clocks
-- Reads numbered. Yields two parts of a WITH: the clock of each point, and the first and the last point at each clock.
clocks AS NOT MATERIALIZED (SELECT point, clock FROM numbered),
moments AS {% if has_ties %}
    MATERIALIZED (SELECT clock, min(point) AS first_point, max(point) AS last_point FROM clocks GROUP BY clock)
{% else %}
    NOT MATERIALIZED (SELECT clock, point AS first_point, point AS last_point FROM numbered)
{% endif %};

-- name: within_reach
-- Reads clocks and moments. Yields how many points lie no further than the {{reach}} after each point, and before it.
SELECT here.point, last.last_point - here.point AS points_after, here.point - first.first_point AS points_before
FROM clocks here
ASOF JOIN moments last ON here.clock + {{reach}} >= last.clock
ASOF JOIN moments first ON here.clock - {{reach}} <= first.clock;

-- name: with_step_rules
-- Reads {{points}} that are in order, and the ids of the {{barred}} ones, which have an event of --without. Yields them
-- with what the rules for steps allow. If a step is at this point, the next must be at a point from `next_first` to
-- `next_last`, and the one before it from `previous_first` to `previous_last`. Such a range may be empty. None of these
-- four ever falls from one point to the next, which the miner and the tracer rely on.
-- `open_for` is the time after which the rules allow no next step, or NULL if nothing in the data ends it.
WITH numbered AS MATERIALIZED (
    SELECT *, {% include 'store/numbered_points:clock' %} AS clock FROM {{points}}
),
{% include 'store/numbered_points:clocks' %},
too_soon AS (
    {% if soonest %} {% with reach = soonest - 1 %} {% include 'store/numbered_points:within_reach' %} {% endwith %}
    {% else %} SELECT point, 0 AS points_after, 0 AS points_before FROM numbered {% endif %}
),
in_time AS (
    {% if latest is not none %} {% with reach = latest %} {% include 'store/numbered_points:within_reach' %} {% endwith %}
    {% else %} SELECT point, points_after, points_before FROM numbered {% endif %}
),
-- A step can be at a barrier, but cannot pass one. With --adjacent, every point is a barrier.
barriers AS (
    {% if has_barriers %}
    SELECT
        point, min(if(is_barrier, point, NULL)) OVER later AS after, min(if(is_barrier, time, NULL)) OVER later AS closes,
        max(if(is_barrier, point, NULL)) OVER earlier AS before
    FROM (SELECT point, sequence, time, {{adjacent}} OR point_id IN (FROM {{barred}}) AS is_barrier FROM numbered)
    WINDOW
        later AS (PARTITION BY sequence ORDER BY point ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING),
        earlier AS (PARTITION BY sequence ORDER BY point ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
    {% else %} SELECT point, NULL::INTEGER AS after, NULL::BIGINT AS closes, NULL::INTEGER AS before FROM numbered {% endif %}
)
SELECT
    numbered.* EXCLUDE (clock),
    point + too_soon.points_after + 1 AS next_first, least(point + in_time.points_after, after) AS next_last,
    greatest(point - in_time.points_before, before) AS previous_first, point - too_soon.points_before - 1 AS previous_last,
    least({{max_gap}}::HUGEINT, closes::HUGEINT - time)::{{duration}} AS open_for
FROM numbered
JOIN too_soon USING (point)
JOIN in_time USING (point)
JOIN barriers USING (point);
