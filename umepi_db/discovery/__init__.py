"""The search for a short list of episodes that beat chance. Private."""
