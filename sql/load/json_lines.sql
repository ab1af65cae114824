-- Reads the numbered lines of a JSON Lines file. Yields those that are not blank, and whether each is a record.
SELECT number, line AS record, json_valid(line) AND starts_with(ltrim(line, ' ' || chr(9)), '{') AS is_record
FROM lines
WHERE regexp_matches(line, '\S');
