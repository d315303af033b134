# Motz's problem, taken from secondary sources. The condition changes in the middle of the lower side, where u
# grows like √r.
name: Motz
vertices: [[-1, 0], [0, 0], [1, 0], [1, 1], [-1, 1]]
source: 0
conditions:
  - where: x == 1
    value: 500
  - where: x < 0 and y == 0
    value: 0
  - flux: 0
