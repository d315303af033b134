"""`qttfem doctor`: the solvers, and the optional parts that are missing."""

from argparse import Namespace

from qttfem.commands.monitor import Monitor
from qttfem.commands.output import Exit, say
from qttfem.study.doctor import doctor


def run(options: Namespace, monitor: Monitor) -> Exit:
    monitor.note("looking for the solvers")
    say(doctor())
    return Exit.DONE
