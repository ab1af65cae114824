"""The machinery of a depth-first walk in batches. It knows nothing of what makes an episode promising."""
