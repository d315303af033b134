import re

import pytest

from qttfem.errors import InputError
from qttfem.study.points import KINDS
from qttfem.study.study import choose_study, find_domain

HEAD = "version: 1\ndomains: [star]\n"
CLEAN = HEAD + "solves:\n  - {solver: paper, d: 2..3, eps: 1e-3..1e-4}  # für\n"


def test_a_block_is_the_product_of_its_lists(load):
    study = load(CLEAN + "  - {domains: square, solver: stable, d: 5, time_limit: 7}\n")
    assert [(domain, name) for domain, _, name in study.points] == [
        ("star", "paper-midpoint-all-d2-eps0.001"),
        ("star", "paper-midpoint-all-d2-eps0.0001"),
        ("star", "paper-midpoint-all-d3-eps0.001"),
        ("star", "paper-midpoint-all-d3-eps0.0001"),
        ("square", "stable-midpoint-all-d5"),
    ]
    assert [point.time_limit for point in study.points.values()] == [600] * 4 + [7]
    assert (study.domains, study.all_domains) == (["star"], ["star", "square"])


@pytest.mark.parametrize(
    "contents",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("  -", "\t-"),
        CLEAN.replace("solves", "Solves"),
        CLEAN.replace(": ", ":\xa0"),
        CLEAN.replace("2..3", "[2, 3, 2]").replace("1e-3..1e-4", "[0.001, 1.0E-04, '1e-4']"),
        CLEAN + "  - {solver: paper, d: 3, eps: .001}\n",
        CLEAN + "references:\n",
        CLEAN.replace("d: 2..3", "D: 3..2"),
    ],
)
def test_other_spellings_give_the_same_points(contents, load):
    assert load(contents).points == load(CLEAN).points


def test_names_that_yaml_would_convert_stay_text(load):
    assert load("version: 1\ndomains: [no, 007, 1.10]").domains == ["no", "007", "1.10"]


def test_two_ladders_at_one_level_share_a_job(load):
    study = load(HEAD + "eranks: [{d: 5, eps: 1e-3..1e-4}, {d: 4..5, eps: 1e-8}]")
    ladders = {name: point.settings["eps"] for (_, _, name), point in study.points.items()}
    assert ladders == {"d5": [1e-3, 1e-4, 1e-8], "d4": [1e-8]}


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (HEAD + "solvs: []", "unknown key solvs; did you mean solves"),
        (HEAD + "solves: [{solvr: paper, d: 2}]", "solves, block 1: unknown key solvr; did you mean solver"),
        (HEAD + "solves: [{solver: paper}]", "block 1: the key d is missing"),
        (HEAD + "solves: [{solver: papers, d: 2}]", "there is no solver papers.*did you mean paper"),
        (HEAD + "solves: [{solver: paper, d: [2, 21]}]", "d: must be a whole number from 2 to 20"),
        (HEAD + "solves: [{solver: paper, d: 2, eps: 2}]", "block 1: eps must be from"),
        (HEAD + "solves: [{solver: paper, d: 2, eps: .nan}]", "eps: must be a number"),
        (HEAD + "solves: [{solver: stable, glue: sides, d: 2}]", "always glues all"),
        (HEAD + "solves: {solver: paper}", "must be a list of blocks"),
        (HEAD + "references: [{solver: dolfinx-cg, vertices: 9e9}]", "vertices.* from"),
        (HEAD + "ordering: [{d: 9}]", "at most 6"),
        (HEAD + "time_limit: 0", "must be a positive number"),
        (HEAD + "domains: square", "domains.* is given twice"),
        (HEAD + "solves: [{", "line [34].*check the brackets"),
        (HEAD + "solves: [{solver: paper, d: 2, esp: 1e-3}]", "unknown key esp; did you mean eps"),
        (HEAD + "solves: [{solver: paper, d: 2, glue: al}]", "glue: must be all or sides"),
        (HEAD + "solves: [{solver: paper, d: 2, D: 3}]", "the key d is given twice"),
        (HEAD + "solves: [{solver: paper, d: {a: 1}}]", "d: must be a value"),
        (HEAD + "solves: [{solver: paper, d: 2..1e-3}]", "a range must be like"),
        (HEAD + "solves: [{solver: paper, d: 2..99999}]", "at most 1000 values"),
        (HEAD + "solves: [{solver: paper, d: 2, threads: 0}]", "threads: must be a whole number"),
        (HEAD + "solves: [{solver: paper, d: 2, ladder: dd}]", "ladder: must name.*did you mean d"),
        (HEAD + "solves: [{solver: multilevel, d: 4, tol: 1e-3}]", "either tol, or d"),
        (HEAD + "solves: [{solver: multilevel, tol: 1e-20}]", "tol must be from"),
        (HEAD + "repeats: 0", "repeats: must be a whole number"),
        ("version: 2\ndomains: star", "version: must be 1"),
        ("version: 1\ndomains: ../star", "domains: must be a name"),
        ("version: 1\ndomains: a<b>", "domains: must be a name"),
        ("", "empty"),
        ("words", "must be a mapping"),
        pytest.param("[" * 5000, "nest", id="deep"),
        pytest.param("#" * 200_000, "100,000 bytes", id="large"),
    ],
)
def test_a_bad_study_is_refused_with_the_place(contents, message, load):
    with pytest.raises(InputError, match=rf"mine\.yaml: .*{message}"):
        load(contents)


@pytest.mark.parametrize(
    ("options", "message"), [({"studdy": "quick"}, "unknown key studdy"), ({"study": "quik"}, "mean quick")]
)
def test_a_misspelt_option_is_refused(options, message, root):
    with pytest.raises(InputError, match=message):
        choose_study(options, root / "config")


def test_a_domain_is_a_file_first_then_a_rules_output_then_built_in(tmp_path):
    assert find_domain("star", lambda path: False, tmp_path) == "star"
    assert find_domain("star", lambda path: path.endswith(".csv"), tmp_path) == "results/domains/star.csv"
    (tmp_path / "star.CSV").touch()
    assert find_domain("star", lambda path: True, tmp_path) == str(tmp_path / "star.CSV")
    (tmp_path / "star.json").touch()  # It may name the other as its geometry.
    assert find_domain("star", lambda path: False, tmp_path) == str(tmp_path / "star.json")
    (tmp_path / "star.yaml").touch()
    with pytest.raises(InputError, match="several files"):
        find_domain("star", lambda path: False, tmp_path)
    (tmp_path / "star.yaml").write_text("geometry: star.json\nsource: x\n")
    assert find_domain("star", lambda path: False, tmp_path) == str(tmp_path / "star.yaml")
    with pytest.raises(InputError, match="did you mean square"):
        find_domain("sqare", lambda path: False, tmp_path)


def test_the_manual_lists_every_key(root):
    page = (root / "docs/workflow.md").read_text()
    schema = (root / "workflow/schemas/study.schema.yaml").read_text()
    keys = set(re.findall(r"^ +(\w+): \{\$ref", schema, re.MULTILINE)) - {"items"} | {"version", *KINDS}
    section = re.search(r"## Study files(.*?)\n## ", page, re.DOTALL)[1]
    assert set(re.findall(r"`(\w+)[`:]", section)) >= keys


@pytest.fixture
def settings_of(load, tmp_path):
    (tmp_path / "solvers").mkdir()
    (tmp_path / "solvers/any.py").write_text("import absent\ndef solve(problem, **settings): ...")
    (tmp_path / "solvers/named.py").write_text("import absent\ndef solve(problem, terms, N=1): ...")
    return lambda block: list(load(f"{HEAD}solves: [{{{block}}}]").points.values())


def test_a_plug_in_gets_its_own_settings_with_their_types(settings_of):
    points = settings_of("solver: any, x: [1e3, 2.4e6, 2.5, 3.0, -1, 1e-3, false, graded, 1e5..1e6, 7..6]")
    given = [repr(point.settings["x"]) for point in points]
    assert " ".join(given) == "1000 2400000 2.5 3.0 -1 0.001 False 'graded' 100000 1000000 7 6"
    assert settings_of("solver: any, a: 1, b: 2") == settings_of("solver: any, b: 2, a: 1")


def test_a_plug_ins_settings_are_checked_without_importing_it(settings_of):
    assert settings_of("solver: named, terms: 3, N: 2")[0].name == "named-N2-terms3"
    with pytest.raises(InputError, match="unknown key term; did you mean terms"):
        settings_of("solver: named, term: 3")
    with pytest.raises(InputError, match="the key terms is missing"):
        settings_of("solver: named")


def test_any_text_gives_each_point_a_file_name_of_its_own(settings_of):
    long = "x" * 150
    points = settings_of(f"solver: any, a: ['../b', '.._b', '{{c}}', A, a, {long}1, {long}2]")
    points += settings_of("solver: any, a1: 2") + settings_of("solver: any, a: 12")
    assert len({point.name.lower() for point in points}) == 9
    assert all(re.fullmatch(r"[\w.=+-]{1,130}", point.name) for point in points)


def test_each_combination_of_the_other_settings_is_a_ladder_of_its_own(settings_of):
    points = settings_of("solver: any, n: [10, 20], p: 1..2, ladder: n")
    assert [point.below for point in points] == ["", "", "any-n10-p1", "any-n10-p2"]
