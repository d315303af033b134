"""Method `multilevel`: bilinear elements in the hierarchical basis, at any depth. See docs/multilevel.md."""
