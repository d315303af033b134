"""The chosen study, its paths, and the functions that the rules share."""

import json
import os
import re
import shlex
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

from qttfem.errors import InputError
from qttfem.study import resources as needs
from qttfem.study.doctor import missing
from qttfem.study.fingerprint import fingerprint
from qttfem.study.lock import lock_until_exit
from qttfem.study.study import find_domain
from qttfem.study.study import load_study


def with_clear_errors(function, *arguments):
    """Snakemake prints a traceback for every error but its own kind."""
    try:
        return function(*arguments)
    except InputError as error:
        raise WorkflowError(str(error)) from None


STUDY = with_clear_errors(load_study, config, Path(workflow.basedir, "workflow/schemas/study.schema.yaml"))
ENVIRONMENT = str(Path(workflow.basedir, "environment.yml"))

RESULTS = f"results/{STUDY.name}"
FIGURES = f"figures/{STUDY.name}"
LOGS = f"{RESULTS}/logs"
WORK = f"{RESULTS}/work/{{domain}}"
DOMAIN = f"{RESULTS}/domains/{{domain}}.json"
SOLUTION = f"{RESULTS}/solutions/{{domain}}.npz"
RECORD = f"{WORK}/{{kind}}/{{point}}.json"
RECORDS = [RECORD.format(domain=domain, kind=kind, point=name) for domain, kind, name in STUDY.points]
MEASURED = ("domains", "runs", "traces", "eranks", "assembly", "ordering")
TABLES = {name: f"{RESULTS}/{name}.csv" for name in (*MEASURED, "extrapolation")}
PROVENANCE = f"{RESULTS}/provenance.json"
DELIVERABLES = [*TABLES.values(), PROVENANCE]

STABLE_CODE = fingerprint("tt", "api", "fem", without=("paper/*",))
PAPER_CODE = fingerprint("tt", "api", "fem")
METER_CODE = fingerprint("study/supervise.py", "processes/meter.py")
WORKER_CODE = METER_CODE + fingerprint("study/measure_qtt.py", "study/qtt_worker.py")
TTPY_CODE = fingerprint("processes/ttpy.py", "processes/ttpy_worker.py")
FORM_CODE = fingerprint("study/measure_dolfinx.py", "processes/dolfinx_worker.py", "solvers/source_tree.py")

# `python` in a rule is the one that runs Snakemake, whether or not its environment is active.
shell.prefix(f"set -euo pipefail; export PATH={shlex.quote(os.path.dirname(sys.executable))}:$PATH; ")

# Only a cluster run has a number of nodes; any other shares this machine's memory.
if workflow.resource_settings.nodes is None and "mem_mb" not in workflow.global_resources:
    workflow.register_resource("mem_mb", int(0.8 * needs.machine_memory_mb()))


wildcard_constraints:
    domain="|".join(map(re.escape, STUDY.all_domains)),


def domain_origin(wildcards):
    return ORIGINS[wildcards.domain]


def domain_file(wildcards):
    """A built-in domain has none."""
    return [] if domain_origin(wildcards) == wildcards.domain else domain_origin(wildcards)


def find_origins():
    """Call it once every rule is known, so that a misspelt domain is refused before any job starts."""
    rule_makes = lambda path: any(rule.is_producer(path) for rule in workflow.rules)
    return {name: with_clear_errors(find_domain, name, rule_makes) for name in STUDY.all_domains}


def point_of(wildcards):
    return STUDY.points[wildcards.domain, wildcards.kind, wildcards.point]


def why_skipped(wildcards):
    return missing(point_of(wildcards).settings.get("solver"))


def point_inputs(wildcards):
    """The domain, and for DOLFINx also the mesh and the compiled forms."""
    point = point_of(wildcards)
    inputs = [DOMAIN]
    if point.kind == "references" and not why_skipped(wildcards):
        inputs += [rules.make_mesh.output.mesh, rules.compile_forms.output.forms]
    return [path.format(domain=point.domain, **point.settings) for path in inputs]


def point_code(wildcards):
    point = point_of(wildcards)
    if point.kind == "references":
        return FORM_CODE + METER_CODE
    by_solver = {"stable": STABLE_CODE, "ttpy": PAPER_CODE + TTPY_CODE}
    return WORKER_CODE + by_solver.get(point.settings.get("solver"), PAPER_CODE)
