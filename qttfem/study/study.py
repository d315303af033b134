"""A study: the points that `config/NAME.yaml` asks for, and where its domains come from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from qttfem.errors import InputError
from qttfem.problem.built_in import BUILT_IN
from qttfem.study.points import KINDS, Point, expand_block, values
from qttfem.study.study_file import read_study_file, suggest

DEFAULT_STUDY = "paper"
DEFAULT_LIMITS: dict[str, Any] = {"time_limit": 600, "memory_limit": 4000}
DOMAIN_SUFFIXES = (".yaml", ".yml", ".json", ".csv", ".tsv", ".txt", ".dat", ".msh")
MOST_POINTS = 20_000


@dataclass(frozen=True)
class Study:
    name: str
    file: Path
    domains: list[str]
    """The top-level ones, which get a benchmark figure each."""
    points: dict[tuple[str, str, str], Point]
    """By domain, kind and name."""
    memory_limit: float

    @property
    def all_domains(self) -> list[str]:
        """`domains`, then those that only a block names."""
        return list(dict.fromkeys([*self.domains, *(point.domain for point in self.points.values())]))


def load_study(options: Mapping[str, Any], schema: Path, folder: Path = Path("config")) -> Study:
    """The study that Snakemake's `--config study=NAME` chooses."""
    for key in options.keys() - {"study"}:
        raise InputError(f"--config: unknown key {key}; it takes only study=NAME, for {folder}/NAME.yaml")
    name = str(options.get("study", DEFAULT_STUDY))
    files = {file.stem: file for suffix in ("yml", "yaml") for file in folder.glob(f"*.{suffix}")}
    if name not in files:
        raise InputError(f"there is no study {folder}/{name}.yaml; {suggest(name, sorted(files))}")
    try:
        if name in ("published", "domains") or {"{", "}"} & set(name):
            raise InputError("that name cannot be used for a study's folder; rename the file")
        contents = DEFAULT_LIMITS | read_study_file(files[name], schema)
        domains = values("domains", contents["domains"])
        return Study(name, files[name], domains, _points(contents), float(contents["memory_limit"]))
    except InputError as error:
        raise InputError(f"{files[name]}: {error}") from None


def find_domain(name: str, rule_makes: Callable[[str], bool], folder: Path = Path("config/domains")) -> str:
    """The path of a domain's file in `folder`, or of one that a rule makes, or else a built-in's name."""
    files = [file for file in sorted(folder.glob("*")) if file.suffix.lower() in DOMAIN_SUFFIXES]
    found = [str(file) for file in files if file.stem == name]
    if len(found) > 1:
        raise InputError(f"the domain {name} has several files, {' and '.join(found)}; rename all but one")
    found += [path for suffix in DOMAIN_SUFFIXES if rule_makes(path := f"results/domains/{name}{suffix}")]
    if not found and name not in BUILT_IN:
        raise InputError(
            f"there is no domain {name}: no file {folder}/{name}.*, and no rule that makes "
            f"results/domains/{name}.*; {suggest(name, [*BUILT_IN, *(file.stem for file in files)])}"
        )
    return found[0] if found else name


def _points(contents: dict[str, Any]) -> dict[tuple[str, str, str], Point]:
    points: dict[tuple[str, str, str], Point] = {}
    inherited = {key: contents[key] for key in ("domains", "time_limit")}
    for kind in KINDS:
        for number, block in enumerate(contents.get(kind, ()), 1):
            try:
                for point in expand_block(kind, inherited | block):
                    key = (point.domain, kind, point.name)
                    points[key] = _merged(points[key], point) if key in points else point
                    if len(points) > MOST_POINTS:
                        raise InputError(f"a study may have at most {MOST_POINTS:,} points")
            except InputError as error:
                raise InputError(f"{kind}, block {number}: {error}") from None
    return points


def _merged(first: Point, second: Point) -> Point:
    """A point that two blocks name runs once, with the longer time limit and both lists of ε."""
    settings = dict(first.settings)
    if first.kind == "eranks":
        settings["eps"] = sorted({*settings["eps"], *second.settings["eps"]}, reverse=True)
    return replace(first, settings=settings, time_limit=max(first.time_limit, second.time_limit))
