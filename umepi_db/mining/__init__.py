"""The search for episodes. Private."""
