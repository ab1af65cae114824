"""What spares the tests the costs that are the same for each. `pytest --fresh` does without."""
