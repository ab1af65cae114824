-- Reads all_points. Yields every {{stride}}th block of them. Windows run on from one block into the next, which is
-- good enough for a guess.
SELECT * FROM all_points WHERE point // {{block}} % {{stride}} = 0;
