-- Runs in PostgreSQL. Makes the transaction read-only, and the text of its values independent of the server's settings.
SET TRANSACTION READ ONLY;
SET LOCAL client_encoding = 'UTF8';
SET LOCAL DateStyle = 'ISO';
SET LOCAL TimeZone = 'UTC';
SET LOCAL extra_float_digits = 1;
