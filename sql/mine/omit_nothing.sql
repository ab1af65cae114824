-- Reads {{lone_ends}}. Yields, for each, the choice of its whole rest (see omit_one_more.sql).
(SELECT node, []::INTEGER[] AS omitted, 0 AS last_omitted, slack FROM {{lone_ends}})
