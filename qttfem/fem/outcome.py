"""What a method hands back, and the clock that times its phases."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from qttfem.tt.train import Train
from qttfem.tt.zorder import ones

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Outcome:
    trains: list[Train]
    energy: float
    status: str
    reason: str = ""
    sweeps: int | None = None
    energy_change: float | None = None
    residual: float | None = None
    details: dict[str, Any] = field(default_factory=dict)
    error_estimate: float | None = None

    @classmethod
    def failed(cls, d: int, patches: int, reason: str) -> "Outcome":
        """A solve that left no numbers at all."""
        return cls([math.nan * ones(d, 4)] * patches, math.nan, "diverged", reason)


class Clock:
    """CPU and wall seconds by phase."""

    def __init__(self) -> None:
        self.phases = {name: {"cpu": 0.0, "wall": 0.0} for name in ("assemble", "solve", "energy")}

    def add(self, phase: str, cpu: float, wall: float) -> None:
        self.phases[phase]["cpu"] += cpu
        self.phases[phase]["wall"] += wall

    @contextmanager
    def __call__(self, phase: str) -> Iterator[None]:
        cpu, wall = time.process_time(), time.perf_counter()
        try:
            yield
        finally:
            self.add(phase, time.process_time() - cpu, time.perf_counter() - wall)
