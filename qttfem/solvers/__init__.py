"""One file for each entrant in a race, ours and the rivals alike. `interface` says what such a file holds."""
