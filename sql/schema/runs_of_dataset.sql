-- Reads _runs. Yields the runs on a dataset of this name, including those from before it was replaced.
SELECT run_id FROM {{umepi}}._runs WHERE dataset = $dataset ORDER BY run_id;
