"""Files in and out: problems, outlines, meshes, solutions and pictures."""
