-- A file or a frame as the user's query sees it.

-- name: view
-- Reads source_cells. Yields the view `source`, with the columns under their own names.
CREATE OR REPLACE VIEW source AS SELECT {{columns}} FROM source_cells WHERE problem IS NULL;

-- name: malformed
-- Reads source_cells. Yields the rows that the query cannot see, as rows of cells, so that none is lost unnoticed.
SELECT {{source_id}} AS source_id, "row", problem FROM source_cells WHERE problem IS NOT NULL;
