# A Gaussian peak in the middle of the square.
# W. F. Mitchell, "A collection of 2D elliptic problems for testing adaptive grid refinement algorithms",
# Appl. Math. Comput. 220 (2013). The definition follows the implementations in Hermes and by J. Burkardt, not
# the paper itself.
name: NIST 4, mild peak
vertices: [[0, 0], [1, 0], [1, 1], [0, 1]]
exact: exp(-1000 * ((x - 0.5)^2 + (y - 0.5)^2))
