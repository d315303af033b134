"""From a field to its expansion: build it, measure its error at fresh points, and try again if need be."""

import math

import numpy as np

from qttfem.tt.expansion import legendre
from qttfem.tt.expansion.audit import Audit
from qttfem.tt.expansion.expansion import Expansion, Quality
from qttfem.tt.expansion.field import Field, magnitude
from qttfem.tt.expansion.fitting import Fit
from qttfem.tt.expansion.refinement import WORK, Refinement
from qttfem.tt.expansion.rounding import Accuracy
from qttfem.tt.expansion.survey import Survey
from qttfem.tt.linalg import Array

_ATTEMPTS = 4
_POLE_DEPTH = 32
"""A pole without an integral is cut off here, before its size swamps everything else in round-off."""


def expand(field: Field, tol: float, mixing: Array) -> Expansion:
    """Expand a field to the relative accuracy `tol`. `mixing` turns its components into the result's."""
    if (smooth := _one_polynomial(field, tol, mixing)) is not None:
        return smooth
    random = np.random.default_rng(0)
    pins, work = np.zeros((0, field.n)), 0.0
    for attempt in range(_ATTEMPTS):
        survey = Survey.of(field, tol, random)
        depth = field.depth if survey.is_integrable else min(field.depth, _POLE_DEPTH)
        refinement = Refinement(field, tol / 2**attempt, survey.scale, pins, depth, work)
        audit = Audit(refinement, survey, tol, mixing)
        pins, work = np.vstack([pins, audit.new_pins()]), refinement.work
        # Without bounds, a limit that was hit may mask parts of a feature that only the survey saw.
        masked = attempt == 0 and field.hidden is None and refinement.crowded is not None
        if not (audit.missed or masked) or work > WORK:
            break
    return audit.expansion_with_quality()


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
        terms += _further_terms(fit, max(float(allowed[0]), 1e-16 * sizes.mean()))
    return None


def _further_terms(fit: Fit, allowed: float) -> int:
    """How many terms to add, in eights, going by the rate at which the coefficients fall."""
    terms = fit.polynomials.shape[-1]
    middle, last = legendre.remainders(fit.polynomials)[0, [terms // 2, -2]]
    if not 0 < last < middle / 4:
        return legendre.MOST_TERMS
    needed = (terms / 2 - 2) * math.log(allowed / last) / math.log(last / middle)
    # The fall often steepens, so the limit is tried even where the present rate would overshoot it.
    return max(8, min(8 * math.ceil(needed / 8), legendre.MOST_TERMS - terms))
