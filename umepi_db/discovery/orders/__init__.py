"""`discover --ordered`: the search for events that come in one order more often than in any other."""
