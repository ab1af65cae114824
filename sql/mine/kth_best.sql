-- Reads found. Yields the utility and length at rank {{k}}, if there are that many episodes.
SELECT utility, length FROM found ORDER BY utility DESC, length LIMIT 1 OFFSET {{k}} - 1;
