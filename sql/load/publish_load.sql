-- Reads the staged tables and the dataset's rows. Adds the load's sources, its rejects and its own row.
INSERT INTO {{umepi}}._sources SELECT {{dataset_id}}, {{load_id}}, source, fingerprint FROM sources WHERE source_id >= 0;

INSERT INTO {{umepi}}._rejects SELECT {{dataset_id}}, {{load_id}}, source, "row", reason, record FROM staged_rejects;

INSERT INTO {{umepi}}._loads
SELECT
    {{load_id}}, {{dataset_id}}, make_timestamp(epoch_us(now())), {{decimals}}, count(DISTINCT sequence), count(*),
    (SELECT count(*) FROM {{umepi}}._event_types WHERE dataset_id = {{dataset_id}}),
    {{total_utility}}::DECIMAL(38, 6)
    + (SELECT coalesce(max(total_utility), 0) FROM {{umepi}}._loads WHERE dataset_id = {{dataset_id}})
FROM {{umepi}}._points
WHERE dataset_id = {{dataset_id}};
