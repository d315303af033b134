"""What each `qttfem` command does. A command takes the parsed options and returns its exit code."""

import json
import math
import re
import sys
import time
from argparse import Namespace
from dataclasses import asdict
from typing import Any

from qttfem.api import solve as solver
from qttfem.api.solution import Solution
from qttfem.errors import InputError
from qttfem.fem.nodal.accuracy import noise, step
from qttfem.fem.outcome import Progress
from qttfem.io import export
from qttfem.io.domains import load_domain
from qttfem.problem.domain import Domain
from qttfem.study import richardson

NOT_CONVERGED = 1
QUIET_SECONDS = 2.0
"""Progress appears only once the work has taken this long."""

_SETTINGS = ("eps", "method", "quadrature", "glue", "solver", "threads")


def solve(options: Namespace) -> int:
    domain = _checked_domain(options, options.d)
    solution = _solve(domain, options.d, options, _progress(options))
    _write(solution, options)
    if options.json:
        _print_json(solution.summary())
    else:
        print(f"domain    {domain.name}, {solution.patches} patches")
        print(f"grid      d = {solution.d}, {solution.vertices:,} vertices")
        print(f"energy    {solution.energy:.13g}")
        print(f"status    {solution.status} (method {solution.method}, eps {solution.eps:.2g})")
        print(f"ranks     at most {solution.max_rank}, erank {solution.erank:.1f}")
        print(f"time      {solution.cpu_seconds:.2f} s of CPU")
    return _exit_code(solution.reason and f"{solution.status}: {solution.reason}")


def converge(options: Namespace) -> int:
    domain = _checked_domain(options, options.max_d)
    if options.max_d < 5:
        raise InputError(
            f"--max-d must be 5 or more to leave enough levels to extrapolate, not {options.max_d}"
        )
    progress = _progress(options)
    levels = [_solve(domain, d, options, progress) for d in range(2, options.max_d + 1)]
    name = "ttpy" if options.solver == "ttpy" else options.method
    limit = richardson.extrapolate(
        richardson.Level(
            level.d,
            step(level.d),
            level.energy,
            noise(name, level.d, level.eps, level.energy),
            level.details.get("unresolved_energy", 0.0),
            level.reason,
        )
        for level in levels
    )
    _write(levels[-1], options)
    if options.json:
        _print_json({"domain": domain.name, **asdict(limit), "runs": [level.summary() for level in levels]})
    else:
        _print_levels(levels, limit)
    return _exit_code(f"no extrapolation: {limit.reason}" if limit.energy is None else "")


def show(options: Namespace) -> int:
    from qttfem.io.drawing import draw_patches

    domain = load_domain(options.domain)
    path = options.out or re.sub(r"[^\w-]+", "_", domain.name)[:100] + "-patches.png"
    export.write_picture(lambda ax: draw_patches(domain, ax), export.check_target(path, export.PICTURES))
    print(f"{domain.name}: {len(domain.patches)} patches, drawn in {path}")
    return 0


def init(options: Namespace) -> int:
    from qttfem.study import scaffold

    print(scaffold.init(options.directory))
    return 0


def doctor(options: Namespace) -> int:
    from qttfem.study import doctor

    print(doctor.doctor())
    return 0


def _checked_domain(options: Namespace, d: int) -> Domain:
    """Load the domain, having refused now whatever would otherwise fail after the solve."""
    solver.check_options(d, **{name: getattr(options, name) for name in _SETTINGS})
    for path in options.out:
        export.check_target(path)
    domain = load_domain(options.domain)
    if options.resolution is not None:
        export.check_resolution(options.resolution, len(domain.patches))
    return domain


def _solve(domain: Domain, d: int, options: Namespace, progress: Progress | None) -> Solution:
    return solver.solve(domain, d, progress=progress, **{name: getattr(options, name) for name in _SETTINGS})


def _progress(options: Namespace) -> Progress | None:
    start = time.monotonic()

    def report(text: str) -> None:
        if (elapsed := time.monotonic() - start) > QUIET_SECONDS:
            print(f"[{elapsed:5.0f} s] {text}", file=sys.stderr, flush=True)

    return None if options.quiet else report


def _write(solution: Solution, options: Namespace) -> None:
    if solution.status != "diverged":
        for path in options.out:
            solution.save(path, resolution=options.resolution)


def _print_levels(levels: list[Solution], limit: richardson.Extrapolation) -> None:
    print(f"{'d':>2}  {'vertices':>14}  {'energy':<20}  {'error':>8}  {'rank':>4}  {'seconds':>7}  status")
    for level in levels:
        error = "" if limit.energy is None else f"{level.energy - limit.energy:.1e}"
        print(
            f"{level.d:2}  {level.vertices:14,}  {level.energy:<20.13g}  {error:>8}  {level.max_rank:4}"
            f"  {level.cpu_seconds:7.2f}  {level.status}"
        )
    if limit.energy is not None:
        order = "none, as the energies are not monotone" if limit.order is None else f"{limit.order:.2f}"
        print(f"\nextrapolated energy  {limit.energy:.13g} ± {limit.error_estimate:.1e}")
        print(f"observed order       {order}")
        if limit.reason:
            print(f"note                 {limit.reason}")


def _print_json(record: dict[str, Any]) -> None:
    def strict(value: Any) -> Any:
        """JSON has no NaN."""
        if isinstance(value, dict):
            return {key: strict(item) for key, item in value.items()}
        if isinstance(value, list):
            return [strict(item) for item in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    print(json.dumps(strict(record), allow_nan=False))


def _exit_code(problem: str) -> int:
    if problem:
        print(f"qttfem: {problem}", file=sys.stderr)
    return NOT_CONVERGED if problem else 0
