-- Reads _datasets and _runs. Yields the retired datasets that no run was mined on.
SELECT dataset_id FROM {{umepi}}._datasets ANTI JOIN {{umepi}}._runs USING (dataset_id) WHERE NOT is_current;
