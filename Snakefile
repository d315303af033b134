"""qttfem's studies: `snakemake --cores N --config study=NAME` runs config/NAME.yaml (default: paper)."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/domains.smk"
include: "workflow/rules/measure.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/plot.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/upkeep.smk"


rule all:
    default_target: True
    input:
        DELIVERABLES,
        RECORDS,


onstart:
    with_clear_errors(lock_until_exit, Path(RESULTS))


onsuccess:
    logger.info(f"The tables and the report are in {RESULTS}, and the figures in {FIGURES}.")
