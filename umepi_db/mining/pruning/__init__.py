"""What may be left unsearched, one rule a file. Each has its reason in the SQL file of the same name."""
