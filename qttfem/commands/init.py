"""`qttfem init`: a runnable workflow in a folder."""

from argparse import Namespace

from qttfem.commands.monitor import Monitor
from qttfem.commands.output import Exit, say
from qttfem.study import scaffold


def run(options: Namespace, monitor: Monitor) -> Exit:
    monitor.note(f"writing {options.directory}")
    say((scaffold.upgrade if options.upgrade else scaffold.init)(options.directory))
    return Exit.DONE
