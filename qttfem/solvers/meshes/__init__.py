"""What the finite element rivals need to mesh a problem. Nothing here imports a solver."""
