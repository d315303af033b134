# A gentle circular front.
# W. F. Mitchell, "A collection of 2D elliptic problems for testing adaptive grid refinement algorithms",
# Appl. Math. Comput. 220 (2013). The definition follows the implementations in Hermes and by J. Burkardt, not
# the paper itself.
name: NIST 9, mild front
vertices: [[0, 0], [1, 0], [1, 1], [0, 1]]
exact: atan(20 * (hypot(x + 0.05, y + 0.05) - 0.7))
