-- Counts one of _format's ids up. Yields the new id.
UPDATE {{umepi}}._format SET {{counter}} = {{counter}} + 1 RETURNING {{counter}};
