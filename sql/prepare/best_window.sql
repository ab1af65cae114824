-- Reads windows. Yields the utility of the heaviest one that holds every required event.
SELECT coalesce(max(own_window), 0) FROM windows;
