# A narrow Gaussian peak, away from the lines of any regular grid.
# W. F. Mitchell, "A collection of 2D elliptic problems for testing adaptive grid refinement algorithms",
# Appl. Math. Comput. 220 (2013). The definition follows the implementations in Hermes and by J. Burkardt, not
# the paper itself.
name: NIST 4, sharp peak
vertices: [[0, 0], [1, 0], [1, 1], [0, 1]]
exact: exp(-100000 * ((x - 0.51)^2 + (y - 0.117)^2))
