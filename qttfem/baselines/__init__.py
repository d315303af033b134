"""The rivals, DOLFINx and ttpy. Each runs in a process of its own, possibly under another Python."""
