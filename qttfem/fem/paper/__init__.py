"""Method `paper`: the glued system B·u = g, rounded as the authors round it."""
