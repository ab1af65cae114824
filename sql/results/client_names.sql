-- Yields temporary stand-ins for the public relations, so that they need no prefix and win over the user's own tables.
CREATE TEMPORARY VIEW {{name}} AS FROM {{umepi}}.{{name}};
