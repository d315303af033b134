"""Writing a study's files into a folder, so that it needs no checkout. The rules stay in the package."""

import os
import shlex
import shutil
from pathlib import Path

from qttfem.errors import InputError
from qttfem.files import atomic
from qttfem.study.template import TEMPLATE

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
    """Copy the files into `directory`, and say what to run. A file that differs is never replaced."""
    folder = Path(directory).expanduser()
    files = {folder / name: file for name, file in _template().items()}
    try:
        for target, file in files.items():
            if target.exists() and target.read_bytes() != file.read_bytes():
                raise InputError(
                    f"{target} exists and differs from ours; move it, or choose another folder. If an "
                    f"earlier version made this one, run `qttfem init --upgrade {shlex.quote(str(folder))}`"
                )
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
        "`qttfem doctor` lists the solvers. The runs of one that is not installed are skipped."
    )


def upgrade(directory: str | os.PathLike[str]) -> str:
    """Bring a folder that `init` once wrote up to date, keeping the user's work, and say what was done."""
    from qttfem.study.upgrade.folder import upgrade_folder

    folder = Path(directory).expanduser()
    try:
        snakefile = (folder / "Snakefile").read_bytes() if (folder / "Snakefile").is_file() else b""
        if b"qttfem" not in snakefile and b"workflow/rules/measure.smk" not in snakefile:
            raise InputError(f"{folder} has no Snakefile that `qttfem init` wrote; leave out --upgrade")
        if (folder / "qttfem/__init__.py").exists():
            raise InputError(f"{folder} is a checkout of qttfem itself; update it with git")
        notes = upgrade_folder(folder, _template())
    except OSError as error:
        raise InputError(f"cannot upgrade {folder}: {error.strerror} ({error.filename})") from None
    kept = "Your studies, domains and results are kept. A study's next run measures its points afresh."
    return "\n".join([f"The workflow in {folder.resolve()} is up to date.", kept, *notes])


def _template() -> dict[str, Path]:
    """Our files, by their names in a folder."""
    found = [file for part in PARTS for file in (TEMPLATE / part, *sorted((TEMPLATE / part).rglob("*")))]
    named = {file.relative_to(TEMPLATE).as_posix(): file for file in found if file.is_file()}
    return {name: file for name, file in named.items() if "__pycache__" not in name}
