"""Save a row of the paper's triangles, every other one upside down: python strip.py PATCHES FILE"""

import sys

import numpy as np

from qttfem import Domain, load_domain, save_domain

count = int(sys.argv[1])
upright = load_domain("triangle").patches
left, right, top = sorted(upright[:, 2], key=lambda corner: corner[1])
pair = np.concatenate([upright, right + top - upright])
row = np.concatenate([pair + step * (right - left) for step in range(count)])
save_domain(Domain.from_patches(row[:count], name=f"strip-{count}"), sys.argv[2])
