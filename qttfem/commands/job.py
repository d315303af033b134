"""What `solve` and `converge` share: the checks before the work, what was read, point values and files."""

from argparse import Namespace
from typing import Any

import numpy as np

from qttfem.api.options import check_options, chosen_method
from qttfem.api.solution import Solution
from qttfem.api.solve import solve
from qttfem.commands.monitor import Monitor
from qttfem.commands.output import Exit, plural, say, tell
from qttfem.errors import InputError
from qttfem.io import export
from qttfem.io.domains import load_domain
from qttfem.problem.domain import Domain
from qttfem.progress import note

_SETTINGS = ("eps", "quadrature", "glue", "solver", "threads", "max_sweeps")


def checked_domain(options: Namespace, d: int | None, monitor: Monitor) -> Domain:
    """Load the domain, having refused now whatever would otherwise fail after the solve."""
    # Until the problem is known, d is judged by the method that goes deepest.
    check_options(d=d, tol=options.tol, method=options.method, beyond_poisson=True, **_settings(options))
    for path in options.out:
        export.check_target(path)
    note(f"reading {options.domain}")
    domain = load_domain(options.domain)
    check_options(d=d, tol=options.tol, method=method_for(domain, d, options), **_settings(options))
    if options.resolution is not None:
        export.check_resolution(options.resolution, len(domain.patches))
    for (x, y), patch in zip(options.at, domain.locate(np.reshape(options.at, (-1, 2)))[0], strict=True):
        if patch < 0:
            raise InputError(f"--at {x:.15g},{y:.15g} is outside the domain; `qttfem show` draws it")
    monitor.milestone(f"read {shape_text(domain)}, in {plural(len(domain.patches), 'patch')}")
    return domain


def method_for(domain: Domain, d: int | None, options: Namespace) -> str:
    return chosen_method(options.method, d, bool(domain.beyond_poisson))


def solved(domain: Domain, d: int | None, method: str, options: Namespace) -> Solution:
    note("assembling")
    return solve(domain, d, tol=options.tol, method=method, progress=note, **_settings(options))


def shape(domain: Domain) -> dict[str, Any]:
    """What was read, so that a slip in the file shows."""
    return {"corners": domain.layout.corner_count, "holes": domain.layout.hole_count, "area": domain.area}


def shape_text(domain: Domain) -> str:
    corners, holes, area = shape(domain).values()
    return f"{plural(corners, 'corner')}, {plural(holes, 'hole')}, area {area:.10g}"


def point_values(solution: Solution, options: Namespace) -> dict[str, Any]:
    """The entry `at` of the JSON object, if there are any points."""
    rows = [
        {"x": x, "y": y, "u": float(solution.u((x, y))), "gradient": solution.gradient((x, y)).tolist()}
        for x, y in options.at
    ]
    return {"at": rows} if rows else {}


def say_point_values(values: dict[str, Any]) -> None:
    for row in values.get("at", ()):
        say(f"u({row['x']:.15g}, {row['y']:.15g}) = {row['u']:.10g}")


def write_files(solution: Solution, options: Namespace) -> None:
    if solution.status != "diverged":
        for path in options.out:
            note(f"writing {path}")
            solution.save(path, resolution=options.resolution)


def exit_code(failure: str) -> Exit:
    if failure:
        tell(f"qttfem: {failure}")
    return Exit.NOT_CONVERGED if failure else Exit.DONE


def _settings(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in _SETTINGS}
