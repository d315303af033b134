"""Which figures a study gets. The workflow asks before any job runs, so this imports nothing heavy."""

from qttfem.report.reference import PUBLISHED_ENERGY
from qttfem.study.study import Study


def figure_names(study: Study) -> list[str]:
    """The stems of the study's figure files: those for which it measures something."""
    kinds = {point.kind for point in study.points.values()}
    names = ["domains", *(kind for kind in ("eranks", "assembly", "ordering") if kind in kinds)]
    if kinds & {"solves", "references", "eranks"}:
        names += [f"benchmark-{domain}" for domain in study.domains]
    if kinds & {"solves", "references"}:
        names += ["memory", "working_memory", *(f"cost-{domain}" for domain in study.domains)]
    if "solves" in kinds:
        names += ["order", "bounds"]
    if kinds & {"solves", "eranks"} and PUBLISHED_ENERGY.keys() & set(study.all_domains):
        names += ["published"]
    return names
