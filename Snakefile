"""qttfem's studies: `snakemake --cores N --config study=NAME` runs config/NAME.yaml (default: paper)."""

from qttfem.workflow import RULES

# Where config/ is, unless the working directory has its own.
HOME = workflow.current_basedir


include: RULES


rule all:
    default_target: True
    input:
        DELIVERABLES,
        RECORDS,
