"""One reader for each format of outline or mesh. Each returns the keys of a problem file."""
