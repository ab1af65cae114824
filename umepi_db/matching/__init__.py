"""Puts given episodes to work: `match`, `next`, and the table of features."""
