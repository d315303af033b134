"""Readers for domain files. Each turns a file's content into the entries that `Domain.from_dict` takes."""
