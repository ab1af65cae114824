-- Yields what schema/minimal_occurrences.sql needs to know of an episode that the user named.
(
    SELECT
        {{steps}}::VARCHAR[][] AS steps, {{dataset_id}} AS dataset_id, {{load_id}} AS load_id, {{mtd}} AS mtd,
        {{occurrence_utility}} AS occurrence_utility
)
