"""From a field to its expansion: build it, measure its error at fresh points, and try again if need be."""

from dataclasses import dataclass

import numpy as np

from qttfem.tt.expansion import legendre
from qttfem.tt.expansion.expansion import Expansion, Quality
from qttfem.tt.expansion.field import Field, magnitude
from qttfem.tt.expansion.fitting import Fit
from qttfem.tt.expansion.refinement import WORK, Refinement
from qttfem.tt.expansion.rounding import Accuracy
from qttfem.tt.expansion.survey import Survey
from qttfem.tt.linalg import Array

_ATTEMPTS = 4
_NEW_PINS = 48
_POLE_DEPTH = 32
"""A pole without an integral is cut off here, before its size swamps everything else in round-off."""


def expand(field: Field, tol: float, mixing: Array) -> Expansion:
    """Expand a field to the relative accuracy `tol`. `mixing` turns its components into the result's."""
    if (smooth := _one_polynomial(field, tol, mixing)) is not None:
        return smooth
    random = np.random.default_rng(0)
    pins, work = np.zeros((0, field.n)), 0.0
    attempts: list[_Attempt] = []
    while len(attempts) < _ATTEMPTS and work < WORK:
        survey = Survey.of(field, tol, random)
        depth = field.depth if survey.is_integrable else min(field.depth, _POLE_DEPTH)
        refinement = Refinement(field, tol / 2 ** len(attempts), survey.scale, pins, depth, work)
        attempts.append(attempt := _Attempt.of(refinement, survey, tol, mixing))
        if not attempt.missed:
            break
        worst = np.argsort(-survey.weights * attempt.errors)[:_NEW_PINS]
        pins, work = np.vstack([pins, survey.points[worst]]), refinement.work
    return attempts[-1].finished(tol)


def _one_polynomial(field: Field, tol: float, mixing: Array) -> Expansion | None:
    """The expansion without cores, if the field can hide nothing and one polynomial fits it."""
    origin = np.zeros((1, field.n))
    if field.hidden is None or field.hidden_in(origin, 0)[0][0] > 0:
        return None
    terms = 16
    while terms <= legendre.MOST_TERMS:
        fit = Fit.of(field, origin, 0, terms)
        sizes = magnitude(fit.values[0])
        scale = float(field.yardstick(fit.values).min() if field.yardstick else sizes.mean())
        if not scale > 0 and sizes.any():
            return None
        falls, agrees, allowed = fit.judge(np.array([tol * scale / 8]))
        if falls[0] and agrees[0]:
            misfit = 2 * float(fit.errors[0, : -(2**field.n)].mean()) + 2e-16 * float(sizes.mean())
            eps = max(tol, float(allowed[0]) / scale) if scale else tol
            quality = Quality(misfit, misfit / (scale or 1), float(sizes.max()))
            return Expansion([], fit.polynomials, Accuracy(eps, scale, field.pointwise), mixing, quality)
        middle, last = legendre.remainders(fit.polynomials)[0, [terms // 2, -2]]
        if not 0 < last < middle / 4:
            return None
        more = (
            (terms / 2 - 2)
            * np.log(max(allowed[0] / last, 1e-16 * sizes.mean() / last))
            / np.log(last / middle)
        )
        terms += 8 * max(1, int(np.ceil(more / 8 * (0.6 if terms == 16 else 1))))
    return None


@dataclass
class _Attempt:
    """An expansion, with its errors at the points of a survey that played no part in building it."""

    expansion: Expansion
    refinement: Refinement
    survey: Survey
    errors: Array
    misfit: float
    relative: float
    noise: float
    missed: bool

    @classmethod
    def of(cls, refinement: Refinement, survey: Survey, tol: float, mixing: Array) -> "_Attempt":
        field, scale = survey.field, refinement.least
        accuracy = Accuracy(max(tol, refinement.tol / 16), scale, field.pointwise)
        expansion = Expansion(refinement.cores, refinement.tail, accuracy, mixing)
        errors = magnitude(expansion.own_values(survey.points) - survey.values)
        misfit = survey.integral(errors)
        relative = (
            survey.integral(errors / field.sizes(survey.values)) if field.yardstick else misfit / (scale or 1)
        )
        noise = survey.noise() + 1e-16 * float(np.linalg.norm(expansion.tail))
        explained = relative < 3 * tol or misfit < 300 * noise + 4 * survey.unreached(
            magnitude(survey.values)
        )
        missed = not explained and refinement.crowded is None and not survey.invalid.any()
        return cls(expansion, refinement, survey, errors, misfit, relative, noise, missed)

    def finished(self, tol: float) -> Expansion:
        """The expansion with its error, and with the chief cause if that is above the tolerance."""
        survey, refinement, scale = self.survey, self.refinement, self.refinement.least
        peak = max(refinement.peak, float(magnitude(survey.values).max()))
        invalid = float(survey.weights @ survey.invalid) * max(peak, scale)
        worst = survey.points[np.argmax(survey.weights * self.errors)]
        cause = "is too intricate to resolve" if refinement.crowded is not None or self.missed else ""
        sizes = magnitude(survey.values)
        unreached = 2 * survey.unreached(sizes)
        causes = [
            (self.misfit, cause or "loses digits to round-off", worst),
            (3 * unreached * (survey.decay > 0.6), "is singular", survey.points[-1]),
            (refinement.doubt, "may have a feature too narrow to find", refinement.doubted),
            (
                100 * invalid,
                "is not finite, or not positive where it must be",
                survey.points[survey.invalid.argmax()],
            ),
        ]
        unseen = unreached + refinement.doubt + 100 * invalid
        relative = self.relative + (refinement.doubt + 100 * invalid) / (scale or 1)
        relative += 2 * survey.unreached(
            sizes / (survey.field.sizes(survey.values) if survey.field.yardstick else scale or 1)
        )
        quality = Quality(self.misfit + unseen, relative, peak)
        only_noise = not survey.field.yardstick and scale < 10 * self.noise
        if relative > max(10 * tol, 1e-13) and not only_noise:
            _, quality.trouble, place = max(causes, key=lambda cause: cause[0])
            quality.place = None if place is None else tuple(place.tolist())
        self.expansion.quality = quality
        # Ranks that only hold round-off are of no use.
        return self.expansion.rounded(min(self.noise / (scale or 1), self.relative / 8))
