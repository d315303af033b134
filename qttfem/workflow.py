"""The workflow for a Snakefile of one's own: `include: RULES`."""

from qttfem.study.template import TEMPLATE

__all__ = ["RULES"]

RULES = str(TEMPLATE / "workflow/study.smk")
