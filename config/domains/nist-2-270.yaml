# A re-entrant corner of angle ω = 270°, where u = r^α sin αθ with α = π/ω. The angle θ is written so that it
# wraps round outside the domain.
# W. F. Mitchell, "A collection of 2D elliptic problems for testing adaptive grid refinement algorithms",
# Appl. Math. Comput. 220 (2013). The definition follows the implementations in Hermes and by J. Burkardt, not
# the paper itself.
name: NIST 2, corner of 270 degrees
vertices: [[0, 0], [1, 0], [1, 1], [-1, 1], [-1, -1], [0, -1]]
source: 0
exact: hypot(x, y)^(2/3) * sin(2/3 * (mod(atan2(y, x) + pi/8, 2*pi) - pi/8))
