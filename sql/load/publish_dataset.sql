-- Adds a dataset's row.
INSERT INTO {{umepi}}._datasets VALUES ({{dataset_id}}, {{dataset}}, true, {{time_unit}}, {{timezone}});
