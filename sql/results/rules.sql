-- Reads rules. Yields one run's rules, most confident first. Confidence is compared as an exact fraction.
SELECT * FROM {{umepi}}.rules
WHERE run_id = {{run_id}} AND support::HUGEINT * {{denominator}} >= antecedent_support::HUGEINT * {{numerator}}
ORDER BY confidence DESC, episode_id, split;
