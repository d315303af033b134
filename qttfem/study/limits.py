"""How long, and how large, a point may get."""

from dataclasses import dataclass

BACKSTOP_FACTOR = 5
BACKSTOP_SECONDS = 30
LONG_RUN = 10
"""CPU seconds beyond which a run is not repeated: its time varies little, and repeats would cost the most."""


@dataclass(frozen=True)
class Limits:
    seconds: float = float("inf")
    """Of CPU time, in the worker and its children, so that a busy machine stops nothing."""
    memory_mb: float = float("inf")
    spent: float = 0
    """The part of `seconds` that earlier steps of the same point have used."""

    @property
    def wall_seconds(self) -> float:
        """The backstop, for a worker that waits without working."""
        return BACKSTOP_FACTOR * self.seconds + BACKSTOP_SECONDS
