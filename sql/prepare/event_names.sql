-- Reads source_event_types. Yields the names that are among the given ones, or with NULL every name.
SELECT event FROM source_event_types WHERE coalesce(list_contains({{names}}::VARCHAR[], event), true);
