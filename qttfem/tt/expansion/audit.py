"""Measuring a refinement's error at the points of a survey that played no part in it."""

import numpy as np

from qttfem.tt.expansion.expansion import Expansion, Quality
from qttfem.tt.expansion.field import magnitude
from qttfem.tt.expansion.refinement import Refinement
from qttfem.tt.expansion.rounding import Accuracy
from qttfem.tt.expansion.survey import Survey
from qttfem.tt.linalg import Array

_NEW_PINS = 48
_NOISE_GROWTH = 300
"""Round-off explains an error of up to so many times itself, since every level adds to it."""


class Audit:
    """The rounded train and its errors. `missed` says that neither round-off nor a limit explains them."""

    def __init__(self, refinement: Refinement, survey: Survey, tol: float, mixing: Array) -> None:
        self._refinement, self._survey, self._tol = refinement, survey, tol
        field = survey.field
        accuracy = Accuracy(max(tol, refinement.tol / 16), refinement.least, field.pointwise)
        self._expansion = Expansion(refinement.cores, refinement.tail, accuracy, mixing)
        self._errors = magnitude(self._expansion.own_values(survey.points) - survey.values)
        self._errors += 4e-16 * magnitude(survey.values)
        self._scale = refinement.least or 1.0
        self._sizes = field.sizes(survey.values) if field.yardstick else self._scale
        self._noise = float(survey.weights @ (survey.noise * survey.is_clear))

        clear = self._errors * survey.is_clear
        round_off = self._noise + 1e-16 * float(np.linalg.norm(self._expansion.tail))
        too_large = survey.integral(clear / self._sizes) > 3 * tol
        unexplained = survey.integral(clear) > _NOISE_GROWTH * round_off
        hopeless = refinement.crowded is not None or survey.invalid.any() or not survey.is_integrable
        self.missed = too_large and unexplained and not hopeless

    def new_pins(self) -> Array:
        """The points that add the most to the error, but for those whose values are too noisy to match."""
        survey = self._survey
        shares = survey.weights * self._errors * (survey.noise < 1e-6 * self._errors)
        worst = np.argsort(-shares)[:_NEW_PINS]
        return survey.points[worst[shares[worst] > 0]]

    def expansion_with_quality(self) -> Expansion:
        """The expansion with its error, and with the chief cause if that is above the tolerance."""
        survey, refinement = self._survey, self._refinement
        values = magnitude(survey.values)
        peak = max(refinement.peak, float(values.max()))
        measured, unreached = survey.integral(self._errors), 2 * survey.unreached(values)
        invalid = 100 * float(survey.weights @ survey.invalid) * max(peak, self._scale)
        relative = survey.integral(self._errors / self._sizes) + 2 * survey.unreached(values / self._sizes)
        relative += (refinement.doubt + invalid) / self._scale
        quality = Quality(measured + unreached + refinement.doubt + invalid, relative, peak)

        worst = survey.points[np.argmax(survey.weights * self._errors)]
        intricate = refinement.crowded is not None or self.missed
        causes = [
            (measured, "is too intricate to resolve" if intricate else "loses digits to round-off", worst),
            (30 * unreached if survey.decay > 0.6 else 0, "is singular", survey.points[-1]),
            (refinement.doubt, "may have a feature too narrow to find", refinement.doubted),
            (invalid, "has values that are not allowed", survey.points[survey.invalid.argmax()]),
        ]
        if relative > max(10 * self._tol, 1e-13):
            _, quality.trouble, place = max(causes, key=lambda cause: cause[0])
            quality.place = None if place is None else tuple(place.tolist())
        self._expansion.quality = quality
        # Ranks that hold nothing but round-off are of no use.
        order = np.argsort(survey.noise)
        median = survey.noise[order[np.argmax(survey.weights[order].cumsum() > survey.weights.sum() / 2)]]
        return self._expansion.rounded(min(10 * median / self._scale, relative / 2))
