"""A solution as an .npz file: one JSON header, and each patch's cores. Nothing is pickled."""

import json
import os
import zipfile
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from qttfem.errors import InputError
from qttfem.fem.multilevel.field import Field
from qttfem.fem.multilevel.space import families_of
from qttfem.io.export import writing
from qttfem.problem.domain import Domain
from qttfem.tt.train import Train

FORMAT = "qttfem-solution"
NODAL, HIERARCHICAL = 1, 2
"""The format's versions. Version 1 holds a train of nodal values for each patch, and 2 holds surpluses."""
_SINCE_VERSION_2 = ("tol", "error_estimate", "notes")
_FAMILIES = {4: "interior", 2: "side", 1: "vertex"}

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, RuntimeError, TypeError, ValueError)


def write_solution(
    path: str | os.PathLike[str], domain: Domain, values: list[Train] | Field, record: dict[str, Any]
) -> None:
    if isinstance(values, Field):
        header, arrays = {"version": HIERARCHICAL, "d": values.d}, _field_arrays(values)
    else:
        header = {"version": NODAL, "d": len(values[0])}
        arrays = {f"core_{m}_{k}": c for m, train in enumerate(values) for k, c in enumerate(train.cores)}
        record = {key: value for key, value in record.items() if value or key not in _SINCE_VERSION_2}
    text = json.dumps(
        {"format": FORMAT, **header, "domain": domain.to_dict(functions=False), "record": record}
    )
    with writing(path) as partial, partial.open("wb") as file:
        np.savez(file, allow_pickle=False, header=text, **arrays)


def read_solution[Made](path: str | os.PathLike[str], make: Callable[..., Made]) -> Made:
    """Call `make` with the file's domain, trains and record."""
    try:
        with Path(path).open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
            header = json.loads(str(archive["header"]))
            if header["format"] != FORMAT:
                raise ValueError(f"its format is {header['format']!r}")
            if header["version"] not in (NODAL, HIERARCHICAL):
                raise InputError(
                    f"{path}: solution format {header['version']} is newer than this qttfem. Upgrade it"
                )
            domain = Domain.from_dict(header["domain"])
            if header["version"] == HIERARCHICAL:
                field = _read_field(archive, header["d"], len(domain.patches))
                return make(
                    domain=domain, trains=field.interior_trains(), hierarchy=field, **header["record"]
                )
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


def _field_arrays(field: Field) -> dict[str, Any]:
    arrays: dict[str, Any] = {"parent": field.parent, "boxes": field.boxes, "offset": field.offset}
    slots = {name: np.full((len(field.parent), 4), -1) for name in ("side", "vertex")}
    arrays["flipped"] = np.zeros((len(field.parent), 4), dtype=bool)
    for f, family in enumerate(field.families):
        name = _FAMILIES[family.digits]
        arrays |= {f"{name}_{k}": cores[f] for k, cores in enumerate(field.surpluses)}
        if name in slots:
            slots[name][:, family.places] = family.train
            arrays["flipped"][:, family.places] |= family.flipped
    return arrays | slots


def _read_field(archive: Mapping[str, Any], d: int, patches: int) -> Field:
    if any(archive[name].shape != (len(archive["parent"]), 4) for name in ("side", "flipped", "vertex")):
        raise ValueError("its sides and vertices are not those of its pieces")
    families = families_of(archive["side"], archive["flipped"], archive["vertex"])
    surpluses = [[archive[f"{_FAMILIES[family.digits]}_{k}"] for family in families] for k in range(d)]
    for family, cores in zip(families, zip(*surpluses, strict=True), strict=True):
        if any(len(core) != family.count for core in cores):
            raise ValueError("its cores are not those of its patches")
        if Train(core[0] for core in cores).modes != [(family.digits,)] * d:
            raise ValueError("its cores are not those of a grid")
    field = Field(families, surpluses, archive["parent"], archive["boxes"], float(archive["offset"]))
    if field.boxes.shape != (families[0].count, 2, 2) or set(field.parent) != set(range(patches)):
        raise ValueError("its pieces are not those of its domain")
    return field
