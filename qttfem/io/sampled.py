"""What a picture or a mesh file needs to know of a solution."""

from typing import Protocol

from qttfem.problem.domain import Domain
from qttfem.tt.linalg import Array


class Sampled(Protocol):
    @property
    def domain(self) -> Domain: ...

    @property
    def d(self) -> int: ...

    @property
    def method(self) -> str: ...

    def sample(self, n: int) -> tuple[Array, Array]:
        """Points (q, n, n, 2) on an even grid over each patch, and the values (q, n, n) there."""
