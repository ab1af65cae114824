-- Deletes a dataset's rows from one private table.
DELETE FROM {{umepi}}.{{table}} WHERE dataset_id = {{dataset_id}};
