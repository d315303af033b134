"""Print the unit square cut into equal squares: python tiles.py PATCHES"""

import json
import math
import sys

count = int(sys.argv[1])
side = math.isqrt(count)
if not 0 < side**2 == count:
    sys.exit(f"tiles-{count}: the number of patches must be a square, such as 4, 9 or 36")
corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
patches = [[((i + x) / side, (j + y) / side) for x, y in corners] for j in range(side) for i in range(side)]
print(json.dumps({"patches": patches}))
