-- --contains and --ends-with. A set of required events is a bit mask (see `RequiredEvents` in plan.py).
-- An end has those that it is still `missing`. A row of a rest has those that it `meets`, and those that lie `ahead`
-- of it in its window.

-- name: macros
CREATE OR REPLACE MACRO union_of(events, others) AS events | others;
CREATE OR REPLACE MACRO without(events, others) AS events & ~others;
CREATE OR REPLACE MACRO is_among(events, others) AS events & ~others = 0;

-- name: on_events
SELECT *, {{required}}::BIGINT AS missing FROM {{rows}};

-- name: on_next_step
-- What --ends-with asks for must be met again in the new last step.
SELECT * REPLACE (union_of(missing, {{required_last}}) AS missing) FROM {{rows}};

-- name: on_extensions
-- Nothing that passes can grow from an end whose rest lacks a missing event, so that end has no EWU.
SELECT * REPLACE (CASE WHEN is_among(missing, ahead) THEN ewu END AS ewu)
FROM (SELECT * REPLACE (without(missing, meets) AS missing) FROM {{rows}});

-- name: on_weighed
SELECT * FROM {{rows}} WHERE ewu IS NOT NULL;

-- name: on_candidates
SELECT * FROM {{rows}} JOIN (SELECT node, any_value(missing) AS missing FROM {{ends}} GROUP BY node) USING (node);

-- name: on_results
SELECT * FROM {{rows}} WHERE missing = 0;
