-- Deletes from found what ranks after a utility and length. Yields how many that was.
DELETE FROM found WHERE utility < {{utility}} OR (utility = {{utility}} AND length > {{length}});
