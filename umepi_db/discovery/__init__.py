"""`discover`: a short list of the episodes that beat chance. Private.

Start at `run.py`. The package `tracing` explains places, rooms and links. The search has two phases:

1. **Growing** starts from single events and adds one event at a time. An episode with one event more is an
   **extension**. Only the best few hundred of each length, the **beam**, are measured and become **candidates**.
2. **Picking** takes the best candidate, lowers the worth of those that share its instances, and repeats.

Throughout, `needed` is the evidence that an episode must have, and `tick` is a function that reports progress and
raises an error when time is up.
"""
