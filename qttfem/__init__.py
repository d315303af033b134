"""Poisson problems on polygons, solved in quantized tensor trains."""
