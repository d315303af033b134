# A smooth bump: a polynomial of degree 40.
# W. F. Mitchell, "A collection of 2D elliptic problems for testing adaptive grid refinement algorithms",
# Appl. Math. Comput. 220 (2013). The definition follows the implementations in Hermes and by J. Burkardt, not
# the paper itself.
name: NIST 1, analytic
vertices: [[0, 0], [1, 0], [1, 1], [0, 1]]
exact: (16 * x * (1 - x) * y * (1 - y))^10
