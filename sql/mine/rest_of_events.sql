-- Reads a {{rest}}. Yields the rows of the events that {{keys}} name, so that a join with it has less to hash.
(SELECT * FROM {{rest}} WHERE event IN (SELECT (child % {{keys_per_node}} // 2)::INTEGER FROM {{keys}}))
