"""Work in a process of its own, perhaps under another Python."""
