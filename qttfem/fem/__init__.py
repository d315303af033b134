"""The finite element methods, each in a folder, beside what they share."""
