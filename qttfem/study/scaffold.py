"""Writing the workflow into a folder, so that a study needs no checkout."""

import os
import shlex
import shutil
from pathlib import Path

from qttfem.errors import InputError
from qttfem.files import atomic
from qttfem.study.template import TEMPLATE

# The wheel carries these under qttfem/template (see pyproject.toml); a checkout has them at its top.
PARTS = (
    "Snakefile",
    "environment.yml",
    "config",
    "profiles",
    "setup/common.sh",
    "setup/ttpy.sh",
    "setup/ttpy-pins.txt",
)


def init(directory: str | os.PathLike[str]) -> str:
    """Copy the workflow into `directory`, and say what to run. A file that differs is never replaced."""
    source = TEMPLATE
    folder = Path(directory).expanduser()
    found = [file for part in PARTS for file in (source / part, *sorted((source / part).rglob("*")))]
    found = [file for file in found if "__pycache__" not in file.relative_to(source).parts]
    files = {folder / file.relative_to(source): file for file in found if file.is_file()}
    try:
        for target, file in files.items():
            if target.exists() and target.read_bytes() != file.read_bytes():
                raise InputError(f"{target} exists and differs from ours; move it, or choose another folder")
        for target, file in files.items():
            if not target.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                with atomic(target) as partial:
                    shutil.copyfile(file, partial)
    except OSError as error:
        raise InputError(f"cannot write the workflow into {folder}: {error.strerror}") from None
    return (
        f"The workflow is in {folder}. To run it:\n\n"
        f"    cd {shlex.quote(str(folder))}\n"
        "    snakemake --cores all --config study=quick\n\n"
        "`qttfem doctor` says whether DOLFINx and ttpy are there; without them their runs are skipped."
    )
