"""Functions on the unit interval or square as trains of any depth, with an estimate of their error.

Unlike the other trains of this package, these have their coarsest digit first.
"""

from qttfem.tt.expansion.build import expand
from qttfem.tt.expansion.expansion import Expansion
from qttfem.tt.expansion.field import Field

__all__ = ["Expansion", "Field", "expand"]
