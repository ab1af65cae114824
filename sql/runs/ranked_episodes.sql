-- Yields the picked $episodes, given as JSON, under the columns of _episodes.
SELECT unnest(
    from_json(
        $episodes,
        '[{
            "episode_id": "INTEGER", "episode": "VARCHAR", "steps": "VARCHAR[][]", "length": "INTEGER",
            "utility": "DECIMAL(38, 6)", "support": "BIGINT", "prefix_supports": "BIGINT[]", "sequences": "BIGINT",
            "lift": "DOUBLE", "excess_utility": "DECIMAL(38, 6)", "swapped_support": "BIGINT", "ordered": "BOOLEAN",
            "group_name": "VARCHAR", "in_group": "BIGINT", "group_size": "BIGINT", "in_others": "BIGINT",
            "others_size": "BIGINT", "utility_in_group": "DECIMAL(38, 6)", "utility_in_others": "DECIMAL(38, 6)",
            "odds_ratio": "DOUBLE", "rate": "DOUBLE", "then_rate": "DOUBLE", "then_lift": "DOUBLE",
            "then_ordered": "BOOLEAN", "verdict": "VARCHAR", "rearranged_support": "BIGINT",
            "evidence_needed": "DOUBLE", "attempts": "BIGINT[]", "times_seen": "BIGINT", "times_followed": "BIGINT",
            "usual_rate": "DOUBLE", "warning_time": "DOUBLE"
        }]'
    ),
    recursive := true
);
