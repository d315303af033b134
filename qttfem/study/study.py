"""A study: the points that `config/NAME.yaml` asks for, and where its domains and solvers come from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from qttfem.errors import InputError
from qttfem.io.entries import files_of
from qttfem.io.formats import DOCUMENT_SUFFIXES, SUFFIXES
from qttfem.problem.built_in import BUILT_IN
from qttfem.solvers.interface import Solver
from qttfem.solvers.registry import all_solvers, find_solver
from qttfem.study.blocks import expand_block, names
from qttfem.study.points import KINDS, Point
from qttfem.study.settings import suggest
from qttfem.study.study_file import read_study_file

DEFAULT_STUDY = "paper"
DEFAULTS: dict[str, Any] = {"time_limit": 600, "memory_limit": 4000, "repeats": 1, "question": ""}
MOST_POINTS = 20_000


@dataclass(frozen=True)
class Study:
    name: str
    file: Path
    question: str
    domains: list[str]
    """The top-level ones, which get a benchmark figure each."""
    points: dict[tuple[str, str, str], Point]
    """By domain, kind and name."""
    solvers: dict[str, Solver]
    memory_limit: float

    @property
    def all_domains(self) -> list[str]:
        """`domains`, then those that only a block names."""
        return list(dict.fromkeys([*self.domains, *(point.domain for point in self.points.values())]))

    def solver_of(self, point: Point) -> Solver | None:
        return self.solvers[point.settings["solver"]] if point.solves else None


def choose_study(options: Mapping[str, Any], folder: Path, config_files: Sequence[Path] = ()) -> Path:
    """The file that Snakemake's `--config study=NAME` or `--configfile FILE` chooses."""
    if config_files and "study" not in options:
        return config_files[-1]
    for key in options.keys() - {"study"}:
        raise InputError(f"--config: unknown key {key}; it takes only study=NAME, for {folder}/NAME.yaml")
    name = str(options.get("study", DEFAULT_STUDY))
    files = {file.stem: file for suffix in ("yml", "yaml") for file in folder.glob(f"*.{suffix}")}
    if name not in files:
        raise InputError(f"there is no study {folder}/{name}.yaml; {suggest(name, sorted(files))}")
    return files[name]


def load_study(file: Path, solver_folder: Path) -> Study:
    solvers: dict[str, Solver] = {}

    def solver_named(name: str) -> Solver:
        if not (solver := solvers.get(name) or find_solver(name, solver_folder)):
            advice = suggest(name, sorted(all_solvers(solver_folder)))
            raise InputError(
                f"there is no solver {name}: no {solver_folder}/{name}.py defines solve; {advice}"
            )
        return solvers.setdefault(name, solver)

    try:
        if file.stem in ("published", "domains") or {"{", "}"} & set(file.stem):
            raise InputError("that name cannot be used for a study's folder; rename the file")
        contents = DEFAULTS | read_study_file(file)
        points, question = _points(contents, solver_named), contents["question"].strip()
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    domains, memory_limit = names(contents["domains"]), float(contents["memory_limit"])
    return Study(file.stem, file, question, domains, points, solvers, memory_limit)


def find_domain(name: str, rule_makes: Callable[[str], bool], folder: Path = Path("config/domains")) -> str:
    """The path of a domain's file in `folder`, or of one that a rule makes, or else a built-in's name."""
    files = [file for file in sorted(folder.glob("*")) if file.suffix.lower() in SUFFIXES]
    found = [str(file) for file in _without_geometries([file for file in files if file.stem == name])]
    if len(found) > 1:
        raise InputError(f"the domain {name} has several files, {' and '.join(found)}; rename all but one")
    found += [path for suffix in SUFFIXES if rule_makes(path := f"results/domains/{name}{suffix}")]
    if not found and name not in BUILT_IN:
        raise InputError(
            f"there is no domain {name}: no file {folder}/{name}.*, and no rule that makes "
            f"results/domains/{name}.*; {suggest(name, [*BUILT_IN, *(file.stem for file in files)])}"
        )
    return found[0] if found else name


def _without_geometries(namesakes: list[Path]) -> list[Path]:
    """A problem file goes before a bare shape, and before the file from which it takes its geometry."""
    problems = [file for file in namesakes if file.suffix.lower() in DOCUMENT_SUFFIXES]
    geometries = {shape.resolve() for file in problems for shape in files_of(file)[1:]}
    return [file for file in problems if file.resolve() not in geometries] or problems or namesakes


def _points(
    contents: dict[str, Any], solver_named: Callable[[str], Solver]
) -> dict[tuple[str, str, str], Point]:
    points: dict[tuple[str, str, str], Point] = {}
    inherited = {key: contents[key] for key in ("domains", "time_limit", "repeats")}
    for kind in KINDS:
        for number, block in enumerate(contents.get(kind, ()), 1):
            try:
                for count, point in enumerate(expand_block(kind, inherited | block, solver_named), 1):
                    key = (point.domain, kind, point.name)
                    points[key] = _merged(points[key], point) if key in points else point
                    if max(count, len(points)) > MOST_POINTS:
                        raise InputError(f"a study may have at most {MOST_POINTS:,} points")
            except InputError as error:
                raise InputError(f"{kind}, block {number}: {error}") from None
    return points


def _merged(first: Point, second: Point) -> Point:
    """A point that two blocks name runs once, with the longer limit, the more repeats and both lists of ε."""
    settings = dict(first.settings)
    if first.kind == "eranks":
        settings["eps"] = sorted({*settings["eps"], *second.settings["eps"]}, reverse=True)
    time_limit, repeats = max(first.time_limit, second.time_limit), max(first.repeats, second.repeats)
    return replace(first, settings=settings, time_limit=time_limit, repeats=repeats)
