"""Outlines, their patches, and the patches' maps. Nothing here knows of trains, formulas or files."""
