"""Figures show the table's numbers, mark failures, keep names as text, and survive any lack of data."""

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.legend import Legend
from matplotlib.text import Text
from report.synthetic import change, dolfinx_run, entry, ideal_study, qtt_run, race_study, save, study, sweep

from qttfem.plots.legends import FAILED
from qttfem.plots.looks import eps_look
from qttfem.plots.style import save_figure
from qttfem.report.figures import KINDS, draw_figure

pytestmark = pytest.mark.filterwarnings("error")

FROM_TABLES = [kind for kind in KINDS if kind != "domains"]
ODD_NAME = r"_a $\nope{x$ <b>"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return save(ideal_study(), tmp_path_factory.mktemp("ideal"))


def line(ax, label):
    (found,) = [line for line in ax.lines if line.get_label() == label]
    return found


def words(figure):
    figure.draw_without_rendering()
    return {text.get_text().replace(r"\$", "$") for text in figure.findobj(Text)}


def test_the_benchmark_shows_the_tables_numbers(results):
    error, rank, memory = draw_figure("benchmark-star", results).axes
    runs = results.runs.query("domain == 'star' and eps == 1e-10")
    np.testing.assert_allclose(line(error, "QTT paper, ε = 1e-10").get_xydata(), runs[["vertices", "error"]])
    np.testing.assert_allclose(line(error, "DOLFINx P1").get_ydata(), [3e-2, 3e-3, 3e-6])
    np.testing.assert_allclose(line(memory, "DOLFINx P1, direct").get_ydata() * 1024, [160.1, 161, 1160])
    assert list(line(rank, "d = 7").get_ydata()) == [161, 129, 83]
    assert (error.get_xscale(), error.get_yscale()) == ("log", "log")
    assert (memory.get_xscale(), memory.get_yscale()) == ("linear", "linear")
    assert [len(ax.get_legend().texts) for ax in (error, rank, memory)] == [4, 4, 3]


@pytest.mark.parametrize(("name", "slope"), [("benchmark-star", -1), ("order", -2)])
def test_the_guide_has_the_slope_of_second_order(results, name, slope):
    run, rise = np.diff(
        np.log(line(draw_figure(name, results).axes[0], "Slope of second order").get_xydata()), axis=0
    )[0]
    assert rise / run == pytest.approx(slope)


def test_one_eps_has_one_colour_and_no_other_has_it(results):
    labels = {"benchmark-star": "QTT paper, ε = 1e-10", "memory": "QTT paper, ε = 1e-10"}
    colours = {
        to_hex(line(draw_figure(name, results).axes[0], label).get_color()) for name, label in labels.items()
    }
    assert colours == {eps_look(1e-10, "ttpy")["color"]}
    assert len({eps_look(10.0**-digits, "paper")["color"] for digits in range(3, 13)}) == 10


def test_failed_runs_are_crossed_and_skipped_ones_left_out(tmp_path):
    tables = change(ideal_study(["star"]), "runs", "d == 6 and eps == 1e-6", status="stalled")
    change(tables, "runs", "d == 7 and eps == 1e-6", status="timed-out", energy=None)
    change(tables, "runs", "solver == 'dolfinx-cg'", status="skipped")
    figure = draw_figure("benchmark-star", save(tables, tmp_path))
    crosses = [x for line in figure.axes[0].lines if line.get_marker() == "X" for x in line.get_xdata()]
    assert crosses == [8 * 4**6, 8 * 4**7]
    assert FAILED in words(figure)
    assert "DOLFINx P1, multigrid" not in words(figure)


def test_a_new_solver_is_in_every_figure_of_the_race(tmp_path):
    runs = sweep("qtt", [5e-3, 5e-5], pace=3) + sweep("_mine $", [5e-3, 5e-4], shipped=False)
    results = save(race_study(runs), tmp_path)
    for name in ("cost-blob", "race_time", "race_memory", "winners"):
        assert {"qtt", " _mine $"} <= words(draw_figure(name, results))
    curve = line(draw_figure("race_time", results).axes[0], "qtt")
    assert curve.get_xydata().tolist() == [[1e-4, 6], [1e-3, 6], [1e-2, 3], [1e-1, 3]]
    cells = [text.get_text() for text in draw_figure("winners", results).axes[0].texts]
    assert cells == ["3.0×", "3.0×", "alone"]


def test_the_periods_figure_shows_who_did_not_arrive(tmp_path):
    runs = [entry("qtt", 1e-6, 2, 1, f"square-{periods}-periods", max_rank=9) for periods in (4, 64, 1000)]
    runs += [entry("fem", 1e-6, 1, 1, "square-4-periods")]
    runs += [entry("fem", 0, 60, 1, "square-64-periods", energy=None, status="timed-out")]
    time, _, rank = draw_figure("periods", save(race_study(runs), tmp_path)).axes
    assert line(time, "qtt").get_xydata().tolist() == [[4, 2], [64, 2]]
    marked = {
        marker: [x for one in time.lines if one.get_marker() == marker for x in one.get_xdata()]
        for marker in "XD"
    }
    assert marked == {"X": [64], "D": [1000]}
    assert list(line(rank, "qtt").get_ydata()) == [9, 9]


@pytest.fixture(scope="module")
def crowded(tmp_path_factory):
    return save(ideal_study([ODD_NAME, "star", "007"]), tmp_path_factory.mktemp("crowded"))


@pytest.mark.parametrize("kind", FROM_TABLES)
def test_names_stay_text_and_the_legend_covers_nothing(crowded, kind):
    figure = draw_figure(f"{kind}-{ODD_NAME}", crowded)
    assert (ODD_NAME in words(figure)) == (kind not in ("published", "periods"))
    for legend in figure.findobj(Legend):
        box = legend.get_window_extent()
        assert 0 <= box.x0 < box.x1 <= figure.bbox.x1 and box.y0 >= 0
        assert not any(box.overlaps(ax.get_tightbbox(bbox_extra_artists=[])) for ax in figure.axes)


@pytest.fixture(scope="module", params=["empty", "sparse"])
def lacking(request, tmp_path_factory):
    """No runs at all; or one with no error, one that left nothing, and one that was skipped."""
    runs = [
        qtt_run("star", "stable", 2, energy=0.0805138385381),
        qtt_run("star", "paper", 3, 1e-4, status="timed-out", energy=None),
        dolfinx_run("star", "dolfinx-cg", 100, status="skipped", energy=None),
    ]
    failed = [{"domain": "star", "d": 3, "eps": 1e-8, "vertices": 320, "status": "out-of-memory"}]
    rows = {"runs": runs, "eranks": failed, "assembly": failed, "ordering": failed}
    return save(
        study(["star"], **(rows if request.param == "sparse" else {})), tmp_path_factory.mktemp("lacking")
    )


@pytest.mark.parametrize("kind", FROM_TABLES)
def test_a_panel_has_data_or_says_that_it_has_none(lacking, kind):
    figure = draw_figure(f"{kind}-star", lacking)
    assert ("No data in this study" in words(figure)) == any(not ax.lines for ax in figure.axes)


def test_files_are_the_same_whatever_the_users_settings(results, tmp_path):
    contents = []
    for settings in ({}, {"font.size": 30, "savefig.dpi": 20, "text.usetex": True}):
        with mpl.rc_context(settings):
            save_figure(draw_figure("assembly", results), tmp_path / "a.pdf", tmp_path / "a.png")
            assert all(mpl.rcParams[key] == value for key, value in settings.items())
        contents.append([(tmp_path / name).read_bytes() for name in ("a.pdf", "a.png")])
    assert contents[0] == contents[1]
    assert contents[0][0].startswith(b"%PDF") and contents[0][1].startswith(b"\x89PNG")
