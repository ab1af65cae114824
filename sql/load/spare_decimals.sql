-- Reads summed. Yields how many trailing zeros all of its units share, up to six.
SELECT min(CASE
    WHEN units % 10 <> 0 THEN 0 WHEN units % 100 <> 0 THEN 1 WHEN units % 1000 <> 0 THEN 2
    WHEN units % 10000 <> 0 THEN 3 WHEN units % 100000 <> 0 THEN 4 WHEN units % 1000000 <> 0 THEN 5 ELSE 6
END)
FROM summed;
