"""What a solver is: a module with `solve(problem, **settings)`, and the optional names of docs/solvers.md.

A solver may need libraries that only another Python has, so its module is read, and not imported, for as long
as that answers the question. Other Pythons import this file, so it needs the standard library alone.
"""

from __future__ import annotations

import ast
import importlib
import inspect
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any


@dataclass(frozen=True)
class Solver:
    name: str
    file: str
    module_name: str = ""
    """By which Python can import it. Empty for a loose file."""

    @property
    def shipped(self) -> bool:
        return self.module_name.startswith("qttfem.")

    @cached_property
    def module(self) -> ModuleType:
        if self.module_name:
            return importlib.import_module(self.module_name)
        # Its neighbours can be imported, but come last, so that a file cannot hide the library that it wraps.
        sys.path.append(str(Path(self.file).parent))
        return load_file(f"qttfem_solver_{self.name}", Path(self.file))

    @cached_property
    def definitions(self) -> dict[str, ast.AST] | None:
        """The statement that binds each top-level name. None if the file is not valid Python."""
        try:
            return dict(_bindings(ast.parse(Path(self.file).read_bytes()).body))
        except (SyntaxError, ValueError):
            return None

    def defines(self, name: str) -> bool:
        names = self.definitions or {}
        return name in names or ("*" in names and hasattr(self.module, name))

    def get(self, name: str, default: Any = None) -> Any:
        """One of the module's names. A plain value is read without an import."""
        if not self.defines(name):
            return default
        statement = (self.definitions or {}).get(name)
        if isinstance(statement, (ast.Assign, ast.AnnAssign)) and statement.value:
            with suppress(ValueError):
                return ast.literal_eval(statement.value)
        return getattr(self.module, name, default)

    def ask(self, name: str, settings: Mapping[str, Any], *arguments: Any, default: Any = None) -> Any:
        """Call one of its functions with those `settings` that it takes. A plain value answers for itself."""
        function = self.get(name, default)
        return function(*arguments, **accepted(function, settings)) if callable(function) else function

    def label(self, settings: Mapping[str, Any]) -> str:
        return str(self.ask("label", settings) or self.ask("LABEL", settings) or self.name)

    def python(self) -> str:
        return str(Path(self.ask("PYTHON", {}) or sys.executable).expanduser())


def accepted(function: Callable[..., Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    parameters = inspect.signature(function).parameters
    takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    return {key: value for key, value in settings.items() if takes_all or key in parameters}


def load_file(name: str, file: Path) -> ModuleType:
    """Import `file` under `name`. Cached bytecode is not used, since it misses edits within a second."""
    module = ModuleType(name)
    module.__file__ = str(file)
    sys.modules[name] = module
    exec(compile(file.read_bytes(), file, "exec", dont_inherit=True), vars(module))
    return module


def _bindings(statements: list[ast.stmt]) -> Iterator[tuple[str, ast.AST]]:
    for statement in statements:
        if isinstance(statement, (ast.FunctionDef, ast.ClassDef)):
            yield statement.name, statement
        elif isinstance(statement, ast.Assign) and isinstance(statement.targets[0], ast.Name):
            yield statement.targets[0].id, statement
        elif isinstance(statement, ast.AnnAssign) and isinstance(statement.target, ast.Name):
            yield statement.target.id, statement
        else:  # An import, or a name whose value only running the file can tell.
            for node in ast.walk(statement):
                if isinstance(node, ast.alias):
                    yield node.asname or node.name, node
                elif isinstance(node, ast.FunctionDef):
                    yield node.name, statement
                elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                    yield node.id, node
