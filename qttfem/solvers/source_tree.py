"""A source as nested lists, from which DOLFINx's interpreter builds it again without this package."""

from collections.abc import Callable
from functools import partial
from typing import Any

from qttfem.problem.domain import Domain


class _Term:
    """Records the arithmetic that is done on it."""

    def __init__(self, tree: Any) -> None:
        self.tree = tree


class _Functions(dict[str, Callable[..., _Term]]):
    def __missing__(self, name: str) -> Callable[..., _Term]:
        return partial(_apply, name)


def _tree(value: Any) -> Any:
    return value.tree if isinstance(value, _Term) else float(value)


def _apply(operation: str, *operands: Any) -> _Term:
    return _Term([operation, *map(_tree, operands)])


for _name in ("add", "sub", "mul", "truediv", "pow", "neg"):
    setattr(_Term, f"__{_name}__", lambda *operands, name=_name: _apply(name, *operands))
    setattr(_Term, f"__r{_name}__", lambda right, left, name=_name: _apply(name, left, right))


def source_tree(domain: Domain) -> Any:
    """A number, "x", "y" or [operation, operand, ...], with operations named as in `operator` and `math`."""
    if domain.source.constant is not None:
        return float(domain.source.constant)
    return _tree(domain.source.evaluate(_Term("x"), _Term("y"), _Functions()))
