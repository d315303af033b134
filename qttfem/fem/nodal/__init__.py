"""The paper's grid of 2^d × 2^d nodes a patch, which the methods `paper` and `stable` share."""
