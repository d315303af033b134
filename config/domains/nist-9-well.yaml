# A closed circular front. At its centre u has a slight cone, where the source is singular.
# W. F. Mitchell, "A collection of 2D elliptic problems for testing adaptive grid refinement algorithms",
# Appl. Math. Comput. 220 (2013). The definition follows the implementations in Hermes and by J. Burkardt, not
# the paper itself.
name: NIST 9, well
vertices: [[0, 0], [1, 0], [1, 1], [0, 1]]
exact: atan(50 * (hypot(x - 0.5, y - 0.5) - 0.25))
