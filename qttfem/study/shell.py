"""How the rules' shell finds Python and this package."""

import os
import shlex
import sys
from contextlib import suppress
from pathlib import Path

from qttfem.study.digests import digest
from qttfem.study.fingerprint import PACKAGE


def shell_prefix(uses_conda: bool) -> str:
    """`python` in a rule is the one that runs Snakemake, whether or not its environment is active.

    With `--sdm conda` it is that of the rule's environment, which gets this package, and nothing installed
    beside it, through a folder that holds only a link.
    """
    if not uses_conda:
        return f"set -euo pipefail; export PATH={shlex.quote(str(Path(sys.executable).parent))}:$PATH; "
    folder = Path(".snakemake/qttfem", digest(os.fsencode(PACKAGE))).absolute()
    folder.mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError):
        (folder / "qttfem").symlink_to(PACKAGE)
    return f"set -euo pipefail; export PYTHONPATH={shlex.quote(str(folder))}; "
