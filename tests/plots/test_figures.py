"""Figures show the table's numbers, mark failures, keep names as text, and survive any lack of data."""

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.text import Text
from report.synthetic import change, dolfinx_run, ideal_study, qtt_run, save, study

from qttfem.plots.series import look
from qttfem.plots.style import FAILED, save_figure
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
    np.testing.assert_allclose(line(error, "DOLFINx P1, direct").get_ydata(), [3e-2, 3e-3, 3e-6])
    np.testing.assert_allclose(line(memory, "QTT paper, ε = 1e-10").get_ydata(), runs.peak_mb)
    assert list(line(rank, "Erank at d = 7").get_ydata()) == [161, 129, 83]
    assert (error.get_xscale(), error.get_yscale()) == ("log", "log")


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
    assert colours == {look("ttpy", 1e-10)["color"]}
    assert len({look("paper", 10.0**-digits)["color"] for digits in range(3, 13)}) == 10


def test_failed_runs_are_crossed_and_skipped_ones_left_out(tmp_path):
    tables = change(ideal_study(["star"]), "runs", "d == 6 and eps == 1e-6", status="stalled")
    change(tables, "runs", "d == 7 and eps == 1e-6", status="timed-out", energy=None)
    change(tables, "runs", "solver == 'dolfinx-cg'", status="skipped")
    figure = draw_figure("benchmark-star", save(tables, tmp_path))
    crosses = [x for line in figure.axes[0].lines if line.get_marker() == "X" for x in line.get_xdata()]
    assert crosses == [8 * 4**6, 8 * 4**7]
    assert FAILED in words(figure)
    assert "DOLFINx P1, multigrid" not in words(figure)


@pytest.fixture(scope="module")
def crowded(tmp_path_factory):
    return save(ideal_study([ODD_NAME, "star", "NA", "007"]), tmp_path_factory.mktemp("crowded"))


@pytest.mark.parametrize("kind", FROM_TABLES)
def test_names_stay_text_and_the_legend_covers_nothing(crowded, kind):
    figure = draw_figure(f"{kind}-{ODD_NAME}", crowded)
    assert (ODD_NAME in words(figure)) == (kind != "published")
    legend = figure.legends[0].get_window_extent()
    assert 0 <= legend.x0 < legend.x1 <= figure.bbox.x1
    assert not any(legend.overlaps(ax.get_tightbbox()) for ax in figure.axes)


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
