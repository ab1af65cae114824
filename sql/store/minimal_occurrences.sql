-- The body of the macro occurrences(run_id, episode_id), which is there for other clients. Python uses the tracer.
-- Reads a stored episode, the rule of its run and the data that the run saw. Yields its minimal occurrences, in SQL that
-- DuckDB 1.0 can run and that may be joined laterally. {{with_points}} adds the point of each step, for occurrence_events().
--
-- A fit is a time point at which one whole step occurs. The rule lets each fit go on to a range of the next step's fits.
-- A fit belongs to the latest start that can reach it, and the first fit of the last step that a start has is minimal.
WITH RECURSIVE rule AS (
    SELECT
        steps, dataset_id, load_id AS last_load, mtd, occurrence_utility = 'max' AS best_fit, len(steps) AS last_step,
        min_gap, least(max_gap, mtd) AS max_gap, coalesce(adjacent, false) AS adjacent, "without"[2:] AS barred
    -- Renamed, because the macro's arguments have the columns' names.
    FROM {{episodes}} e (of_run, episode_rank)
    JOIN {{runs}} r (run) ON run = of_run
    WHERE of_run = run_id AND episode_rank = episode_id
),
-- Step 0 fits wherever a step cannot pass: at any one barred event, or with `adjacent` at any event at all.
wanted AS (
    SELECT dataset_id, last_load, step, len(names) AS size, unnest(names) AS event
    FROM (SELECT dataset_id, last_load, unnest(range(1, last_step + 1)) AS step, unnest(steps) AS names FROM rule)
    UNION ALL
    SELECT dataset_id, last_load, 0, 1, event
    FROM rule JOIN {{event_types}} t USING (dataset_id)
    WHERE adjacent OR list_contains(barred, event)
),
fits AS (
    SELECT step, sequence, time, coalesce(order_key, '') AS order_key, "timestamp", point_id, sum(utility) AS utility
    FROM wanted
    JOIN {{event_types}} t USING (dataset_id, event)
    JOIN {{utilities}} u USING (dataset_id, event_id)
    JOIN {{points}} p USING (dataset_id, point_id)
    WHERE {% include 'store/seen:is_seen' %}
    GROUP BY step, sequence, time, p.order_key, "timestamp", point_id, size
    HAVING count(DISTINCT event_id) >= size
),
-- `place` numbers the time points, and `number` the fits of one step. `barrier` is the next place that cannot be passed.
placed AS (
    SELECT
        *, row_number() OVER (PARTITION BY sequence, step ORDER BY place) AS number,
        min(CASE WHEN step = 0 THEN place END) OVER (
            PARTITION BY sequence ORDER BY place DESC, step DESC ROWS UNBOUNDED PRECEDING
        ) AS barrier,
        min(CASE WHEN step = 0 THEN time END) OVER (
            PARTITION BY sequence ORDER BY place DESC, step DESC ROWS UNBOUNDED PRECEDING
        ) AS barrier_time
    FROM (SELECT *, dense_rank() OVER (PARTITION BY sequence ORDER BY time, order_key) AS place FROM fits)
    QUALIFY step > 0
),
-- Each fit gets a mark at both ends of its range. Sorted among the fits of the next step, a mark shows how many of them
-- lie before it.
marks AS (
    SELECT
        placed.*, role,
        count(CASE WHEN role = 'fit' THEN 1 END) OVER (
            PARTITION BY sequence, step + (role <> 'fit')::INTEGER
            ORDER BY
                CASE role
                    WHEN 'fit' THEN time
                    WHEN 'first' THEN time::HUGEINT + coalesce(min_gap - 1, 0)
                    ELSE least(time::HUGEINT + max_gap, barrier_time)
                END,
                CASE
                    WHEN role = 'fit' OR role = 'first' AND min_gap IS NULL THEN place
                    WHEN role = 'last' AND barrier_time <= time::HUGEINT + max_gap THEN barrier
                END NULLS LAST,
                role <> 'fit'
            ROWS UNBOUNDED PRECEDING
        ) AS fits_before
    FROM placed, rule, (VALUES ('fit'), ('first'), ('last')) roles (role)
    WHERE CASE WHEN role = 'fit' THEN step > 1 OR last_step = 1 ELSE step < last_step END
),
linked AS (
    SELECT
        step, sequence, number, time, "timestamp", point_id, utility,
        max(CASE WHEN role = 'first' THEN fits_before END) + 1 AS next_first,
        max(CASE WHEN role = 'last' THEN fits_before END) AS next_last
    FROM marks
    GROUP BY step, sequence, number, time, "timestamp", point_id, utility
),
-- Round n reaches the fits of step n, and hands those of later steps on. A round reads nothing but the round before it,
-- because in a lateral call DuckDB 1.0 would find any other subquery empty the second time.
-- `worth` decides between two ways to one fit. Where it is the same, as it always is for `earliest`, the earlier wins.
reached AS (
    SELECT
        1 AS round, mtd, best_fit, step, sequence, number, time, "timestamp", next_first, next_last,
        number AS start, time AS start_time, "timestamp" AS start_timestamp, [time] AS times, utility
        {% if with_points %}, [point_id] AS points {% endif %}
    FROM linked, rule
    UNION ALL
    SELECT
        fit.round + 1, fit.mtd, fit.best_fit, fit.step, fit.sequence, fit.number, fit.time, fit."timestamp",
        fit.next_first, fit.next_last, way.start, way.start_time, way.start_timestamp,
        list_concat(way.times, [fit.time]), coalesce(way.utility, 0) + fit.utility
        {% if with_points %}, list_concat(way.points, fit.points) {% endif %}
    FROM reached fit
    LEFT JOIN (
        -- It gives up what an earlier fit of no less worth has taken, and what the next start can reach.
        SELECT
            *,
            unnest(range(
                CASE WHEN best_before.worth >= worth THEN greatest(next_first, best_before.next_last + 1) ELSE next_first END,
                least(next_last + 1, next_start)
            )) AS next_number
        FROM (
            SELECT
                *,
                max({'worth': worth, 'next_last': next_last}) OVER (
                    PARTITION BY sequence, start ORDER BY number ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
                ) AS best_before,
                min(next_first) OVER (
                    PARTITION BY sequence ORDER BY start RANGE BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING
                ) AS next_start
            FROM (
                SELECT *, CASE WHEN best_fit THEN utility ELSE 0 END AS worth
                FROM reached
                WHERE step = round AND next_first <= next_last
            )
        )
    ) way ON fit.step = way.step + 1 AND fit.sequence = way.sequence AND fit.number = next_number
    WHERE fit.step > fit.round + 1 OR fit.time::HUGEINT - way.start_time <= fit.mtd
    QUALIFY row_number() OVER (PARTITION BY fit.sequence, fit.step, fit.number ORDER BY worth DESC, way.number) = 1
)
SELECT
    sequence, start_time, time AS end_time, start_timestamp, "timestamp" AS end_timestamp, utility, times AS step_times
    {% if with_points %}, points, start {% endif %}
FROM reached, rule
WHERE round = last_step
QUALIFY number = min(number) OVER (PARTITION BY sequence, start)
ORDER BY sequence, start
