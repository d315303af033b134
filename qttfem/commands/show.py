"""`qttfem show`: a picture of a domain's patches."""

import re
from argparse import Namespace

from qttfem.commands.job import shape_text
from qttfem.commands.monitor import Monitor
from qttfem.commands.output import Exit, plural, say
from qttfem.io import export
from qttfem.io.domains import load_domain
from qttfem.io.drawing import draw_patches
from qttfem.progress import note


def run(options: Namespace, monitor: Monitor) -> Exit:
    note(f"reading {options.domain}")
    domain = load_domain(options.domain)
    path = options.out or re.sub(r"[^\w-]+", "_", domain.name)[:100] + "-patches.png"
    note(f"drawing {path}")
    export.write_picture(lambda ax: draw_patches(domain, ax), export.check_target(path, export.PICTURES))
    monitor.stop()
    say(f"{domain.name}: {plural(len(domain.patches), 'patch')}, drawn in {path}")
    say(f"read {shape_text(domain)}")
    return Exit.DONE
