# A re-entrant corner, a circular front, a peak and a boundary layer at once. Some copies put the peak at x =
# +√5/4, which is outside the domain.
# W. F. Mitchell, "A collection of 2D elliptic problems for testing adaptive grid refinement algorithms",
# Appl. Math. Comput. 220 (2013). The definition follows the implementations in Hermes and by J. Burkardt, not
# the paper itself.
name: NIST 12, several difficulties
vertices: [[0, 0], [1, 0], [1, 1], [-1, 1], [-1, -1], [0, -1]]
exact: >
  hypot(x, y)^(2/3) * sin(2/3 * (mod(atan2(y, x) + pi/4, 2*pi) - pi/4))
  + atan(200 * (hypot(x, y + 3/4) - 3/4))
  + exp(-1000 * ((x + sqrt(5)/4)^2 + (y + 1/4)^2))
  + exp(-100 * (1 + y))
