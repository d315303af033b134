"""The end of a study: its figures, a verdict on each of the paper's claims, our targets, and the page."""
