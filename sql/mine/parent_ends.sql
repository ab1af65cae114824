-- Reads {{ends}}. Yields those of the parents of one batch of {{children}}.
(SELECT * FROM {{ends}} SEMI JOIN (SELECT parent FROM {{children}} WHERE batch = {{batch}}) ON node = parent)
