-- Reads coded. Yields, for each reason and for the usable rows, their count, total units and how many were rounded.
SELECT reason::VARCHAR, count(*), sum(units)::VARCHAR, count(*) FILTER (rounded), count(*) - count(units)
FROM coded
GROUP BY reason
ORDER BY count(*) DESC, reason;
