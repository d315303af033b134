"""All the rules of a study. A Snakefile includes this file as `qttfem.workflow.RULES`."""

from snakemake.utils import min_version

min_version("9.27")


include: "rules/common.smk"
include: "rules/points.smk"
include: "rules/domains.smk"
include: "rules/measure.smk"
include: "rules/tables.smk"
include: "rules/plot.smk"
include: "rules/report.smk"
include: "rules/upkeep.smk"


onstart:
    with_clear_errors(lock_until_exit, Path(RESULTS), Path(FIGURES))
    if workflow.non_local_exec and CAPS_MEMORY:
        workflow.register_resource("mem_mb", sys.maxsize)
    measuring = [Path(job.output[0]) for job in workflow.dag.needrun_jobs() if job.name == "measure_point"]
    write_plan(STUDY.name, measuring, most_threads())


onsuccess:
    logger.info(f"The tables and the report are in {RESULTS}, and the figures in {FIGURES}.")
