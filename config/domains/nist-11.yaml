# Kellogg's four squares. With τ = 0.1, a is cot²(πτ/4) where xy > 0, and u = r^τ μ(θ). The four branches of μ
# are written for θ = atan2(y, x), which runs from −π to π.
# W. F. Mitchell, "A collection of 2D elliptic problems for testing adaptive grid refinement algorithms",
# Appl. Math. Comput. 220 (2013). The definition follows the implementations in Hermes and by J. Burkardt, not
# the paper itself.
name: NIST 11, Kellogg
vertices: [[-1, -1], [1, -1], [1, 1], [-1, 1]]
regions:
  - vertices: [[0, 0], [1, 0], [1, 1], [0, 1]]
    coefficient: 1 / tan(pi / 40)^2
  - vertices: [[0, 0], [-1, 0], [-1, -1], [0, -1]]
    coefficient: 1 / tan(pi / 40)^2
source: 0
exact: >
  hypot(x, y)^0.1 * where(y >= 0,
    where(x >= 0, cos(21*pi/40) * cos(0.1 * (atan2(y, x) - pi/4)),
                  cos(pi/40) * cos(0.1 * (mod(atan2(y, x), 2*pi) - 23*pi/4))),
    where(x <= 0, cos(19*pi/40) * cos(0.1 * (atan2(y, x) + 3*pi/4)),
                  cos(pi/40) * cos(0.1 * (atan2(y, x) + 21*pi/4))))
