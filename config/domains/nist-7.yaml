# The gradient is infinite along the side x = 0, and the source is not integrable.
# W. F. Mitchell, "A collection of 2D elliptic problems for testing adaptive grid refinement algorithms",
# Appl. Math. Comput. 220 (2013). The definition follows the implementations in Hermes and by J. Burkardt, not
# the paper itself.
name: NIST 7, singular side
vertices: [[0, 0], [1, 0], [1, 1], [0, 1]]
exact: x^0.6
