-- Reads sources and _sources. Yields a staged source whose content the dataset holds already, and its name then.
SELECT staged.source, known.source
FROM sources staged
JOIN {{umepi}}._sources known USING (fingerprint)
WHERE known.dataset_id = {{dataset_id}} AND staged.source_id >= 0
ORDER BY staged.source_id
LIMIT 1;
