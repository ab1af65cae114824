-- Marks a dataset as no longer current.
UPDATE {{umepi}}._datasets SET is_current = false WHERE dataset_id = {{dataset_id}};
