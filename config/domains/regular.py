"""Print the corners of a regular polygon, a point a row: python regular.py CORNERS"""

import math
import sys

corners = int(sys.argv[1])
for k in range(corners):
    print(math.cos(math.tau * k / corners), math.sin(math.tau * k / corners), sep=",")
