"""The studies, domains and examples that come with the workflow."""

import re

import numpy as np
import pytest

from qttfem.io.domains import load_domain
from qttfem.report.selection import figure_names
from qttfem.study.records import read_record
from qttfem.study.study import load_study


@pytest.fixture(scope="module")
def project(make_project):
    return make_project("version: 1\ndomains: [plate, regular-6, strip-3, strip-30, wedge]")


@pytest.fixture(scope="module")
def manual(root):
    return (root / "docs/workflow.md").read_text()


def test_the_example_domains_are_built_from_their_files_and_rules(project, manual):
    rule = re.search(r"```snakemake\n(.*?) *```", manual, re.DOTALL)[1]
    project.write("config/domains/wedge.smk", re.sub(r"(?m)^   ", "", rule))
    project.run("results/quick/domains.csv")

    domains = project.table("domains").set_index("domain")
    assert list(domains.area[["plate", "regular-6", "wedge"]]) == pytest.approx([10.5, 1.5 * 3**0.5, 1.5])
    assert list(domains.patches[["strip-3", "strip-30"]]) == [3, 30]
    assert side_lengths(project.results / "domains/strip-30.json") == side_lengths("triangle")


def side_lengths(domain):
    patches = load_domain(domain).patches
    return set(np.linalg.norm(patches - np.roll(patches, 1, axis=1), axis=2).round(9).ravel())


def test_the_study_in_the_manual_can_be_planned(make_project, manual):
    project = make_project(re.search(r"```yaml\n(.*?)```", manual, re.DOTALL)[1])
    assert len(project.planned()[1]) == 2 * 5 + 2 * 8 + 5


def test_the_paper_study_covers_the_papers_range(load, root):
    points = load((root / "config/paper.yaml").read_bytes()).points
    for domain in ("triangle", "star"):
        for d in range(2, 10):
            for eps in (1e-3, 1e-4, 1e-5, 1e-6, 1e-10):
                assert (domain, "solves", f"paper-midpoint-all-d{d}-eps{eps}") in points
        for d in (5, 7, 9, 11):
            assert len(points[domain, "eranks", f"d{d}"].settings["eps"]) == 10
        assert (domain, "references", "dolfinx-direct-vertices2400000") in points


@pytest.mark.parametrize(
    ("others", "expected"), [("ttpy, d: 2", True), ("ngsolve", False), ("dolfinx-cg, vertices: 9", True)]
)
def test_only_a_study_that_makes_the_papers_comparison_gets_its_figure(others, expected, load):
    study = load(f"version: 1\ndomains: star\nsolves: [{{solver: stable, d: 2}}, {{solver: {others}}}]")
    assert ("benchmark-star" in figure_names(study)) == expected


def test_the_long_studies_name_only_domains_that_exist(project, root):
    studies = [load_study(file, root / "config/solvers") for file in (root / "config").glob("*.yaml")]
    names = sorted({name for study in studies for name in study.all_domains})
    project.write("config/quick.yaml", f"version: 1\ndomains: {names}")
    assert "measure_point" in project.run("--list-rules")


def test_jobs_that_do_not_fit_in_memory_together_run_in_turn(make_project):
    project = make_project("version: 1\ndomains: square\nsolves: [{solver: stable, d: 2..4}]", own_code=True)
    with (project.code / "study/resources.py").open("a") as module:
        module.write("def machine_memory_mb(): return 550\n")
    project.run("results/quick/provenance.json", "--jobs", "2")
    spans = sorted((record["begun"], record["ended"]) for record in map(read_record, project.records()))
    assert len(spans) == 3 and (np.diff(np.ravel(spans)) > 0).all()
