"""Bilinear finite elements on patches, held as trains: from a domain to its solution."""
