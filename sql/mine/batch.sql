-- Reads {{children}}. Yields those of one batch.
(SELECT * FROM {{children}} WHERE node BETWEEN {{first_node}} AND {{last_node}})
