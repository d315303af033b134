# The unit disc. With f = 1 the energy is π/8.
name: disc
vertices: {centre: [0, 0], radius: 1}
source: 1
exact: (1 - x^2 - y^2) / 4
