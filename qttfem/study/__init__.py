"""Studies: their configuration, measured runs, and the tables made from them."""
