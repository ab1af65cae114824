-- Reads ranked_episodes, which is in rank order. Adds them to _episodes.
INSERT INTO {{umepi}}._episodes BY NAME SELECT {{run_id}} AS run_id, * FROM ranked_episodes;
