"""Print a problem in a periodic material: python microstructure.py square|lshape PERIODS"""

import sys

SHAPES = {
    # A current flows from side to side. By Keller's duality the energy is −1 for any whole number of periods.
    "square": """\
vertices: [[0, 0], [1, 0], [1, 1], [0, 1]]
source: 0
conditions:
  - {where: x == 0 or x == 1, value: x}
  - {flux: 0}""",
    # The re-entrant corner adds a singularity, and no energy is known.
    "lshape": """\
vertices: [[0, 0], [0.5, 0], [0.5, 0.5], [1, 0.5], [1, 1], [0, 1]]
source: 1""",
}

shape, periods = sys.argv[1], int(sys.argv[2])
print(SHAPES[shape])
print(f"coefficient: exp(sin(2 * pi * {periods} * x) * sin(2 * pi * {periods} * y))")
