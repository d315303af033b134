"""Bringing a folder that version 0.1's `qttfem init` wrote up to date."""
