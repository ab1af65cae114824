-- Reads episode_cells. Yields the episodes as written, in the order of the rows.
SELECT coalesce(unmarked(episode), '') FROM episode_cells ORDER BY rowid;
