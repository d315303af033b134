"""`qttfem converge`: solves on finer and finer grids, and the limit of their energies."""

from argparse import Namespace
from dataclasses import asdict

from qttfem.api.solution import Solution
from qttfem.commands import cost, job
from qttfem.commands.monitor import Monitor
from qttfem.commands.output import Exit, say, say_json
from qttfem.errors import InputError
from qttfem.fem.nodal import accuracy
from qttfem.study.richardson import Extrapolation, Level, extrapolate

LEAST_MAX_D = 5


def run(options: Namespace, monitor: Monitor) -> Exit:
    if options.tol is not None:
        raise InputError(
            "converge uses fixed grids, up to --max-d. For a tolerance, use `qttfem solve --tol`"
        )
    domain = job.checked_domain(options, options.max_d, monitor)
    if options.max_d < LEAST_MAX_D:
        raise InputError(
            f"--max-d must be {LEAST_MAX_D} or more to leave levels to extrapolate, not {options.max_d}"
        )
    if domain.jump is not None:
        raise InputError(
            "the boundary values jump, so the energy is infinite and has no limit. "
            "`qttfem solve --at X,Y` gives point values"
        )
    method, depths = job.method_for(domain, options.max_d, options), range(2, options.max_d + 1)
    cost.announce(domain, method, depths, None)
    solutions = [job.solved(domain, d, method, options) for d in depths]
    limit = extrapolate(map(_level, solutions))
    job.write_files(solutions[-1], options)
    values = job.point_values(solutions[-1], options)
    monitor.stop()
    if options.json:
        runs = [solution.summary() for solution in solutions]
        say_json({"domain": domain.name, **asdict(limit), "runs": runs} | job.shape(domain) | values)
    else:
        _say_levels(solutions, limit)
        say(f"read                 {job.shape_text(domain)}")
        job.say_point_values(values)
    return job.exit_code(f"no extrapolation: {limit.reason}" if limit.energy is None else "")


def _level(solution: Solution) -> Level:
    d, eps, energy = solution.d, solution.eps, solution.energy
    if solution.method == "multilevel":
        h, noise = 2.0**-d, eps * abs(energy)
    else:
        solver = "ttpy" if solution.solver == "ttpy" else solution.method
        h, noise = accuracy.step(d), accuracy.noise(solver, d, eps, energy)
    return Level(d, h, energy, noise, solution.details.get("unresolved_energy", 0.0), solution.reason)


def _say_levels(levels: list[Solution], limit: Extrapolation) -> None:
    say(f"{'d':>2}  {'vertices':>14}  {'energy':<20}  {'error':>8}  {'rank':>4}  {'seconds':>7}  status")
    for level in levels:
        error = "" if limit.energy is None else f"{level.energy - limit.energy:.1e}"
        say(
            f"{level.d:2}  {level.vertices:14,}  {level.energy:<20.13g}  {error:>8}  {level.max_rank:4}"
            f"  {level.cpu_seconds:7.2f}  {level.status}"
        )
    say()
    if limit.energy is not None:
        order = "none, as the energies are not monotone" if limit.order is None else f"{limit.order:.2f}"
        say(f"extrapolated energy  {limit.energy:.13g} ± {limit.error_estimate:.1e}")
        say(f"observed order       {order}")
        say(f"levels used          d = {', '.join(map(str, limit.levels))}")
        if limit.reason:
            say(f"note                 {limit.reason}")
