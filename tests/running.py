"""One row of a study, without the study."""

import qttfem
from qttfem.solvers.registry import find_solver
from qttfem.study.measure import Run
from qttfem.study.settings import completed


def run_solver(name, problem, folder, /, **settings):
    """`problem` is a Domain or a built-in's name, and `folder` takes the files that the run needs."""
    solver, file = find_solver(name), folder / "domain.json"
    qttfem.save_domain(qttfem.load_domain(problem) if isinstance(problem, str) else problem, file)
    return Run(solver, completed(solver, settings), file, folder).measure()
