"""The chosen study, its paths, and the functions that the rules share."""

import json
import os
import re
from pathlib import Path

from snakemake.exceptions import WorkflowError

from qttfem.errors import InputError
from qttfem.study import resources as needs
from qttfem.study.fingerprint import fingerprint, job_code, solver_code
from qttfem.study.lock import lock_until_exit
from qttfem.study.records import attempt
from qttfem.study.settings import MOST_THREADS
from qttfem.study.shell import shell_prefix
from qttfem.study.study import choose_study, find_domain, load_study
from qttfem.study.template import TEMPLATE


def with_clear_errors(function, *arguments):
    """Snakemake prints a traceback for every error but its own kind."""
    try:
        return function(*arguments)
    except InputError as error:
        raise WorkflowError(str(error)) from None


with_clear_errors(needs.check_system)

HOME = Path(str(globals().get("HOME", ".")))
CONFIG = Path("config") if Path("config").is_dir() else Path(os.path.relpath(HOME / "config"))
SOLVERS = CONFIG / "solvers"
STUDY_FILE = with_clear_errors(choose_study, config, CONFIG, [Path(file) for file in workflow.configfiles])
STUDY = with_clear_errors(load_study, STUDY_FILE, SOLVERS)
ENVIRONMENT = str(next(file for top in (HOME, TEMPLATE) if (file := top.absolute() / "environment.yml").exists()))

RESULTS = f"results/{STUDY.name}"
FIGURES = f"figures/{STUDY.name}"
LOGS = f"{RESULTS}/logs"
WORK = f"{RESULTS}/work/{{domain}}"
DOMAIN = f"{RESULTS}/domains/{{domain}}.json"
DOMAINS = [DOMAIN.format(domain=domain) for domain in STUDY.all_domains]
SOLUTION = f"{RESULTS}/solutions/{{domain}}.npz"
RECORD = f"{WORK}/{{kind}}/{{point}}.json"
RECORDS = [RECORD.format(domain=domain, kind=kind, point=name) for domain, kind, name in STUDY.points]
MEASURED = ("domains", "runs", "traces", "eranks", "assembly", "ordering")
TABLES = {name: f"{RESULTS}/{name}.csv" for name in (*MEASURED, "extrapolation")}
PROVENANCE = f"{RESULTS}/provenance.json"
DELIVERABLES = [*TABLES.values(), PROVENANCE]

shell.prefix(shell_prefix(any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method)))

# Unless jobs go to a cluster, they share this machine's memory.
ON_THIS_MACHINE = not workflow.remote_exec and not (workflow.executor_plugin and workflow.non_local_exec)
if ON_THIS_MACHINE and "mem_mb" not in workflow.global_resources:
    workflow.register_resource("mem_mb", int(0.8 * needs.machine_memory_mb()))


wildcard_constraints:
    domain="|".join(map(re.escape, STUDY.all_domains)),


def domain_origin(wildcards):
    return ORIGINS[wildcards.domain]


def domain_files(wildcards):
    """A built-in domain has none."""
    return [] if domain_origin(wildcards) == wildcards.domain else domain_origin(wildcards)


def find_origins():
    """Call it once every rule is known, so that a misspelt domain is refused before any job starts."""
    rule_makes = lambda path: any(rule.is_producer(path) for rule in workflow.rules)
    return {name: with_clear_errors(find_domain, name, rule_makes, CONFIG / "domains") for name in STUDY.all_domains}


def point_of(wildcards):
    return STUDY.points[wildcards.domain, wildcards.kind, wildcards.point]


def rung_below(wildcards):
    """It is ancient, since a rung must wait for the one below, but need not run again after it."""
    below = point_of(wildcards).below
    return ancient(RECORD.format(domain=wildcards.domain, kind=wildcards.kind, point=below)) if below else []


def point_code(wildcards):
    if solver := STUDY.solver_of(point_of(wildcards)):
        return job_code("measure", without=("qttfem.study.probe_worker",)) + solver_code(solver)
    return job_code("measure")


def point_attempt(wildcards, output):
    point = point_of(wildcards)
    return attempt(Path(output[0]), lambda: not needs.why_waiting(point, STUDY.solver_of(point), most_threads()))


def point_setup(wildcards):
    """What a point's job must know, but whose change repeats nothing. So it is a resource, not a parameter."""
    limits = {"time_limit": point_of(wildcards).time_limit, "memory_limit": STUDY.memory_limit}
    return json.dumps(limits | {"solvers": str(SOLVERS), "cores": most_threads()})


def most_threads():
    return (workflow.resource_settings.cores or 1) if ON_THIS_MACHINE else MOST_THREADS


def point_memory(wildcards):
    return needs.memory_needed_mb(point_of(wildcards), STUDY.solver_of(point_of(wildcards)), STUDY.memory_limit)


def point_priority(wildcards):
    return needs.growth_mb(point_of(wildcards), STUDY.solver_of(point_of(wildcards)))
