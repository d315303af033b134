# The unit disc, slit from its centre to its rim. With f = 1 the energy is π/4 − 16/(9π).
name: slit disc
vertices: {centre: [0, 0], radius: 1}
slits:
  - [[0, 0], [1, 0]]
