"""What all kinds of run share: options, budgets, the lifecycle, and the description of a kind."""
