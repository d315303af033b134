# The second derivative is infinite along the line x = 0, and barely integrable.
# W. F. Mitchell, "A collection of 2D elliptic problems for testing adaptive grid refinement algorithms",
# Appl. Math. Comput. 220 (2013). The definition follows the implementation by J. Burkardt alone, not the
# paper itself.
name: NIST 10, strong line
vertices: [[-1, -1], [1, -1], [1, 1], [-1, 1]]
exact: cos(pi * y / 2) + max(0, x)^1.1
