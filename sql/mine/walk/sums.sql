-- name: macros
-- `total` adds up whole numbers, exactly. DuckDB does that fastest in floating point, which loses nothing for as long
-- as no sum can reach 2^53.
CREATE OR REPLACE MACRO total(number) AS
    {% if sums_are_small %}sum(number::DOUBLE)::BIGINT{% else %}sum(number){% endif %};
