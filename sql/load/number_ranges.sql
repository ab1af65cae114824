-- Reads numbers. Yields, for quantities and for amounts, the decimals and size they need, and one that was rounded.
SELECT role, max(decimals), max(micros)::VARCHAR, min(ltrim(text, chr(31))) FILTER (rounded)
FROM numbers
WHERE role <> 'time' AND micros >= 0
GROUP BY role;
