-- Writes a {{query}} to a CSV file.
COPY ({{query}}) TO {{path}} (FORMAT csv, HEADER true, COMPRESSION none);
