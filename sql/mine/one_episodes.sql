-- The first level of the tree. Each row of `events` is the one minimal occurrence of a 1-episode.

-- name: root
-- Yields the empty episode, as a batch of one node (see candidates.sql).
SELECT 0 AS node, []::INTEGER[] AS path, []::STRUCT(length INTEGER, support BIGINT)[] AS prefixes, 0::BIGINT AS support;

-- name: extensions
-- Reads events. Yields the 1-episodes, as extensions of the empty episode (see concatenation.sql).
SELECT *, {% include "mine/pruning/filters:ewu" %} AS ewu
FROM (
    SELECT
        *, 2 * event::BIGINT + 1 AS child, point AS start, true AS may_be_first, true AS is_surely_first
        {% if requires_events %}, {{required}} & ~meets AS missing{% endif %}
        {% if closed %}, []::INTEGER[] AS earlier_steps{% endif %}
        {% if not is_tuned %}, utility AS event_utility, NULL AS parent_ewu{% endif %}
    FROM events
    {% if starts_with is not none %}WHERE event = 0{% endif %}
);

-- name: mo_sets
-- Reads those {{extensions}}. Yields the ends of one {{batch}} of 1-episodes (see mo_sets.sql).
SELECT
    {% include "mine/mo_sets:columns" %}, true AS is_first, stop
    {% if best_fit %}, extension.utility AS best_utility, point AS first_point{% endif %}
FROM ({{extensions}}) extension
JOIN {{batch}} USING (child);
