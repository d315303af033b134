# The re-entrant corner of a full turn, where u = √r sin(θ/2) with θ from 0 to 2π.
# W. F. Mitchell, "A collection of 2D elliptic problems for testing adaptive grid refinement algorithms",
# Appl. Math. Comput. 220 (2013). The definition follows the implementations in Hermes and by J. Burkardt, not
# the paper itself.
name: NIST 2, slit
vertices: [[-1, -1], [1, -1], [1, 1], [-1, 1]]
slits:
  - [[0, 0], [1, 0]]
source: 0
exact: sqrt(hypot(x, y)) * sin(mod(atan2(y, x), 2*pi) / 2)
