"""`qttfem solve`: one solve, on a given grid or to a given tolerance."""

import math
from argparse import Namespace

from qttfem.api.solution import Solution
from qttfem.commands import cost, job
from qttfem.commands.monitor import Monitor
from qttfem.commands.output import Exit, plural, say, say_json

DEFAULT_D = 8


def run(options: Namespace, monitor: Monitor) -> Exit:
    unspecified = options.d is None and options.tol is None and options.method != "multilevel"
    d = DEFAULT_D if unspecified else options.d
    domain = job.checked_domain(options, d, monitor)
    method = job.method_for(domain, d, options)
    if unspecified and method == "multilevel":
        d = None
    cost.announce(domain, method, [d], options.tol)
    solution = job.solved(domain, d, method, options)
    job.write_files(solution, options)
    values = job.point_values(solution, options)
    monitor.stop()
    if options.json:
        say_json(solution.summary() | job.shape(domain) | values)
    else:
        _say_result(solution)
        job.say_point_values(values)
    return job.exit_code(solution.reason and f"{solution.status}: {solution.reason}")


def _say_result(solution: Solution) -> None:
    accuracy = f"eps {solution.eps:.2g}" if solution.tol is None else f"tol {solution.tol:.2g}"
    vertices = f"{solution.vertices:,}" if solution.vertices < 1e12 else f"{solution.vertices:.2g}"
    say(f"domain    {solution.domain.name}, {plural(solution.patches, 'patch')}")
    say(f"read      {job.shape_text(solution.domain)}")
    say(f"grid      d = {solution.d}, {vertices} vertices")
    if math.isinf(solution.energy):
        say("energy    infinite")
    else:
        say(f"energy    {solution.energy:.{13 if solution.tol is None else 15}g}")
        say(f"error     {_error_text(solution)}")
    say(f"status    {solution.status} (method {solution.method}, {accuracy})")
    say(f"ranks     at most {solution.max_rank}, erank {solution.erank:.1f}")
    say(f"time      {solution.cpu_seconds:.2f} s of CPU")
    for sentence in solution.notes:
        say(f"note      {sentence}")


def _error_text(solution: Solution) -> str:
    if solution.error_estimate is not None:
        return f"{solution.error_estimate:.1e} (estimated, discretisation included)"
    text = "not estimated on a fixed grid: --tol gives an estimate"
    if not solution.reason and (unresolved := solution.details.get("unresolved_energy")):
        text += f". Details finer than the cells may move it by {unresolved:.1e}"
    return text
