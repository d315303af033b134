"""The source and the fluxes that belong to an exact solution."""

from functools import reduce

import numpy as np

from qttfem.geometry.plane import Points
from qttfem.problem.derivatives import derivative, plus, times
from qttfem.problem.equation import Coefficient
from qttfem.problem.formula import Formula
from qttfem.problem.operations import CONDITIONS, OPERATIONS, Program, run
from qttfem.problem.program import Expression, Node, operations, to_expression, to_program

type Vector = tuple[Expression, Expression]

_PURPOSE = "used to derive data from `exact`"


def flow(u: Program, coefficient: Coefficient) -> Vector:
    """a∇u."""
    a11, a12, a22 = (to_expression(entry.steps(_PURPOSE)) for entry in coefficient)
    by_x, by_y = (to_expression(derivative(u, variable)) for variable in "xy")
    return plus(times(a11, by_x), times(a12, by_y)), plus(times(a12, by_x), times(a22, by_y))


def flow_formulas(exact: Formula, coefficient: Coefficient) -> list[Formula]:
    """The two components of a∇u."""
    parts = flow(exact.steps(_PURPOSE), coefficient)
    return [
        Formula.from_program(to_program(part), "flux", f"derived from u = {exact.text}") for part in parts
    ]


def source_of(exact: Formula, coefficient: Coefficient, reaction: Formula, samples: Points) -> Formula:
    """f = −∇·(a∇u) + c·u.

    Terms of u whose flow has no divergence at the `samples` (…, 2) are left out. For r^α·sin αθ the two
    halves of the divergence grow like r^(α−2), and their sum would be that times round-off instead of 0.
    """
    u = exact.steps(_PURPOSE)
    source = times(to_expression(reaction.steps(_PURPOSE)), to_expression(u))
    for factor, term in _terms(to_expression(u)):
        along_x, along_y = map(to_program, flow(to_program(term), coefficient))
        halves = derivative(along_x, "x"), derivative(along_y, "y")
        if not _cancel(halves, samples):
            source = plus(source, times(-factor, reduce(plus, map(to_expression, halves))))
    return Formula.from_program(to_program(source), "source", f"derived from u = {exact.text}")


def flux_of(exact: Formula, coefficient: Coefficient, transfer: Formula, normal: Vector) -> Formula:
    """a∇u·n + transfer·u."""
    u = exact.steps(_PURPOSE)
    outflow = reduce(plus, map(times, flow(u, coefficient), normal))
    flux = plus(outflow, times(to_expression(transfer.steps(_PURPOSE)), to_expression(u)))
    return Formula.from_program(to_program(flux), "flux", f"derived from u = {exact.text}")


def _terms(u: Expression) -> list[tuple[float, Expression]]:
    """Write u as a sum of terms, each with a number as its factor."""
    terms, pending = [], [(1.0, u)]
    while pending:
        factor, part = pending.pop()
        match part:
            case Node("+" | "-" as name, (a, b)):
                pending += [(factor if name == "+" else -factor, b), (factor, a)]
            case Node("negate", (a,)):
                pending.append((-factor, a))
            case Node("*", (float(number), a)) | Node("*", (a, float(number))):
                pending.append((factor * number, a))
            case _:
                terms.append((factor, part))
    return terms


def _cancel(halves: tuple[Program, Program], samples: Points) -> bool:
    """Tell whether two programs sum to zero everywhere.

    Samples settle that for analytic functions only. So each condition is made true or false at random, which
    tries every branch everywhere, and there is no verdict on a kink, or where a peak's tail has underflowed.
    """
    if any(operations(half) & {"min", "max", "floor"} for half in halves):
        return False
    x, y = samples.reshape(-1, 2).T
    generator, flat = np.random.default_rng(0), False

    def apply(name: str, *operands: np.ndarray) -> np.ndarray:
        nonlocal flat
        if name == "both":
            return np.stack([np.broadcast_to(operand, x.shape) for operand in operands])
        if name in CONDITIONS:
            return generator.integers(2, size=x.shape) * 1.0
        flat |= name in ("exp", "tanh") and bool((np.abs(operands[0]) > 20).any())
        flat |= name in ("abs", "sign")
        return OPERATIONS[name](*operands)

    program = to_program(Node("both", tuple(map(to_expression, halves))))
    with np.errstate(all="ignore"):
        first, second = run(
            program, lambda leaf: x if leaf == "x" else y if leaf == "y" else np.float64(leaf), apply
        )
        known = np.isfinite(first + second)
    if flat or known.mean() < 0.25:
        return False
    size = np.abs(first[known])
    return bool((np.abs(first + second)[known] <= 1e-12 * (size + np.median(size))).all())
