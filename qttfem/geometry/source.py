"""The right-hand side f of −Δu = f."""

import numpy as np


class Source:
    """A constant source."""

    def __init__(self, value: float | str) -> None:
        self.constant: float | None = float(value)
        self.text = f"{float(value):.17g}"

    def __call__(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return np.full(np.broadcast(x, y).shape, self.constant)

    def evaluate(self, x: object, y: object, functions: object) -> object:
        return self.constant
