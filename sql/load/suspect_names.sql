-- Reads event_names or sequence_names. Yields the groups of names that differ only in letter case or in a trailing
-- `.0`, and the names that look like a missing value, each with the count of its kind.
WITH names AS (
    SELECT DISTINCT name FROM {{names}}
), groups AS (
    SELECT list(name ORDER BY name) AS names
    FROM names
    GROUP BY lower(if(regexp_full_match(name, '\d+\.0'), name[:-3], name))
    HAVING count(*) > 1
)
SELECT count(*), min(names), (SELECT min(name) FROM names WHERE lower(name) IN ('null', 'nan', '#n/a', '<na>', '\n'))
FROM groups;
