"""A solution as an .npz file: one JSON header, and each patch's cores. Nothing is pickled."""

import json
import os
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from qttfem.errors import InputError
from qttfem.io.export import writing
from qttfem.problem.domain import Domain
from qttfem.tt.train import Train

FORMAT = "qttfem-solution"
VERSION = 1

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, RuntimeError, TypeError, ValueError)


def write_solution(
    domain: Domain, trains: list[Train], record: dict[str, Any], path: str | os.PathLike[str]
) -> None:
    header = {"format": FORMAT, "version": VERSION, "d": len(trains[0]), "domain": domain.to_dict()}
    cores = {f"core_{m}_{k}": c for m, train in enumerate(trains) for k, c in enumerate(train.cores)}
    with writing(path) as partial, partial.open("wb") as file:
        np.savez(file, allow_pickle=False, header=json.dumps(header | {"record": record}), **cores)


def read_solution[Made](path: str | os.PathLike[str], make: Callable[..., Made]) -> Made:
    """Call `make` with the file's domain, trains and record."""
    try:
        with Path(path).open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
            header = json.loads(str(archive["header"]))
            if header["format"] != FORMAT:
                raise ValueError(f"its format is {header['format']!r}")
            if header["version"] != VERSION:
                raise InputError(
                    f"{path}: solution format {header['version']} is newer than this qttfem. Upgrade it"
                )
            domain = Domain.from_dict(header["domain"])
            trains = [
                Train(archive[f"core_{m}_{k}"] for k in range(header["d"]))
                for m in range(len(domain.patches))
            ]
            if any(train.modes != [(4,)] * header["d"] for train in trains):
                raise ValueError("its cores are not those of a grid")
            return make(domain=domain, trains=trains, **header["record"])
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from error
    except _DAMAGE as error:
        raise InputError(f"{path}: not a saved qttfem solution, or a damaged one ({error})") from error
