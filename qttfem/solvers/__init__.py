"""The entrants in a race, ours and the rivals alike."""
