"""The chosen study, its paths, and the functions that the rules share."""

import json
import os
import re
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod

from qttfem.errors import InputError
from qttfem.io.entries import files_of
from qttfem.study import resources as needs
from qttfem.study.fingerprint import fingerprint, job_code, solver_code
from qttfem.study.forecast import write_plan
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
ENVIRONMENT = str((HOME if (HOME / "environment.yml").exists() else TEMPLATE).absolute() / "environment.yml")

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

shell.prefix(shell_prefix(DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method))

# Jobs on this machine share its memory. The executor is not known yet, but only a cluster's needs no cores.
# If one was given cores all the same, `onstart` lifts the cap.
ON_THIS_MACHINE = workflow.resource_settings.cores is not None and not workflow.remote_exec
CAPS_MEMORY = ON_THIS_MACHINE and "mem_mb" not in workflow.global_resources
if CAPS_MEMORY:
    workflow.register_resource("mem_mb", int(0.8 * needs.machine_memory_mb()))


wildcard_constraints:
    domain="|".join(map(re.escape, STUDY.all_domains)),


def domain_origin(wildcards):
    return ORIGINS[wildcards.domain]


def domain_files(wildcards):
    """Its own, and those that give its geometry. A built-in domain has none."""
    return [] if domain_origin(wildcards) == wildcards.domain else files_of(domain_origin(wildcards))


def find_origins():
    """Call it once every rule is known, so that a misspelt domain is refused before any job starts."""
    rule_makes = lambda path: any(rule.is_producer(path) for rule in workflow.rules)
    folder = CONFIG / "domains"
    return {name: with_clear_errors(find_domain, name, rule_makes, folder) for name in STUDY.all_domains}
