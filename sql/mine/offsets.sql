-- Yields 1 to n for each size n of a short rest (see later_slots_of_many.sql).
SELECT size::INTEGER AS size, unnest(range(1, size + 1))::INTEGER AS step FROM range({{short_rest}} + 1) sizes (size);
