"""The end of a study: its scores, its figures, its answer, the paper's claims, and the page."""
