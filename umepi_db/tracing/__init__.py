"""Finds and measures the occurrences of given episodes. Private.

Start at `tracer.py`. docs/ideas.md explains the words that users see. The code adds these, shown here for a sequence
that has A at time 1, B at times 2 and 4, and C at time 6:

- A step **fits** at a time point that has all of its events. B fits at 2 and at 4.
- A **place** is a position in an episode where one more event could go. `A -> C` has five: before A, with A, between
  A and C, with C, and after C.
- A **room** is the time points that one occurrence offers at one place. The room between A and C has the points at 2
  and 4. It **holds** B, and its **size** is its number of instances, 2.
- A **link** compares how many rooms hold an event with how many would by chance. `A -> B -> C` has a link for each of
  its three events. That of B looks at the rooms in the middle of `A -> C`.
- **Evidence** says how unlikely it is that luck gave a result (`evidence.py`).
- Episodes are traced many at a time, in **batches**. The caller gives each one a number, its **key**, which is the
  column `episode` in SQL.
"""
