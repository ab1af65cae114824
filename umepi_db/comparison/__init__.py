"""`compare`: the search for episodes that set one group of cases apart from the others."""
