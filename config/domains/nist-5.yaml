# Heat in a battery of five materials, two of them anisotropic, inside a can that conducts well. No exact
# solution is known.
# W. F. Mitchell, "A collection of 2D elliptic problems for testing adaptive grid refinement algorithms",
# Appl. Math. Comput. 220 (2013). The definition follows the implementations in Hermes and by J. Burkardt, not
# the paper itself.
name: NIST 5, battery
vertices: [[0, 0], [8.4, 0], [8.4, 24], [0, 24]]
coefficient: 25
source: 0
regions:
  - vertices: [[0, 1.6], [6.1, 1.6], [6.1, 3.6], [0, 3.6]]
    coefficient: [[7, 0], [0, 0.8]]
    source: 1
  - vertices: [[0, 18.8], [6.1, 18.8], [6.1, 21.2], [0, 21.2]]
    coefficient: [[7, 0], [0, 0.8]]
    source: 1
  - vertices: [[0, 3.6], [6.1, 3.6], [6.1, 18.8], [0, 18.8]]
    coefficient: [[5, 0], [0, 0.0001]]
    source: 1
  - vertices: [[6.1, 0.8], [6.5, 0.8], [6.5, 21.2], [6.1, 21.2]]
    coefficient: 0.2
  - vertices: [[0, 0.8], [6.1, 0.8], [6.1, 1.6], [0, 1.6]]
    coefficient: 0.05
  - vertices: [[6.5, 0.8], [8, 0.8], [8, 23.2], [0, 23.2], [0, 21.2], [6.5, 21.2]]
    coefficient: 0.05
conditions:
  - {where: x == 0, flux: 0}
  - {where: y == 24, transfer: 1, flux: 3}
  - {where: x == 8.4, transfer: 2, flux: 2}
  - {where: y == 0, transfer: 3, flux: 1}
