"""The workflow for a Snakefile of one's own: `include: RULES`."""

from qttfem.study.template import TEMPLATE

__all__ = ["RULES"]

RULES = str(TEMPLATE / "workflow/study.smk")
"""The path of the workflow's rules. A Snakefile of your own takes them in with `include: RULES`."""
