-- Text files, as fields or as whole lines.

-- name: read_csv
-- Reads a UTF-8 file whose dialect is known. Yields every column as text, and fails on an irregular row.
read_csv(
    {{path}}, columns = {{columns}}, delim = {{delimiter}}, quote = {{quote}}, escape = {{quote}}, skip = {{skip}},
    header = false, auto_detect = false, strict_mode = true, compression = 'none', hive_partitioning = false,
    max_line_size = {{longest_line}}, buffer_size = {{buffer}}
)

-- name: numbered_lines
-- Reads a text file as a relation of one column. Yields each line with its number, blank lines included.
SELECT number, line FROM {{relation}} WITH ORDINALITY AS file (line, number);

-- name: count
-- Reads a table of lines or records. Yields how many there are.
SELECT count(*) FROM {{table}};

-- name: sample
-- Reads a table of lines or records. They are cut into runs of {{run}}. Yields the values of one run in every
-- {{stride}}.
SELECT {{values}} FROM {{table}} WHERE rowid // {{run}} % {{stride}} = 0 ORDER BY rowid;
