"""Putting programs together, so that each subexpression is computed once."""

from dataclasses import dataclass

import numpy as np

from qttfem.problem.operations import OPERATIONS, Program, run

type Step = float | str | tuple


@dataclass(frozen=True, eq=False, repr=False)
class Node:
    """An operation with its operands, while a program is being put together."""

    name: str
    operands: tuple["Expression", ...]


type Expression = float | str | Node


def operations(program: Program) -> set[str]:
    """The names of the operations that a program uses."""
    return {step[0] for step in program if isinstance(step, tuple)}


def node(name: str, *operands: Expression) -> Expression:
    """Apply an operation, and carry it out at once if it depends on neither x nor y."""
    if name == "where" and isinstance(operands[0], float):
        return operands[1] if operands[0] else operands[2]
    if all(isinstance(operand, float) for operand in operands):
        with np.errstate(all="ignore"):
            return float(OPERATIONS[name](*operands))
    return Node(name, operands)


def to_expression(program: Program, x: Expression = "x", y: Expression = "y") -> Expression:
    """The expression that a program computes, with other expressions in place of x and y if given."""
    return run(program, lambda leaf: x if leaf == "x" else y if leaf == "y" else leaf, node)


def to_program(expression: Expression) -> Program:
    """List the steps of an expression. Subexpressions that are written alike become one step."""
    steps: list[Step] = []
    by_content: dict[str, int] = {}
    by_identity: dict[int, int] = {}
    pending = [expression]
    while pending:
        top = pending[-1]
        step: Step
        if isinstance(top, Node):
            if waiting := [operand for operand in top.operands if id(operand) not in by_identity]:
                pending += reversed(waiting)
                continue
            step = (top.name, *(by_identity[id(operand)] for operand in top.operands))
        else:
            step = top
        index = by_identity[id(pending.pop())] = by_content.setdefault(repr(step), len(steps))
        if index == len(steps):
            steps.append(step)
    return tuple(steps)
