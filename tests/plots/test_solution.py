"""Pictures of patches and of real solutions."""

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure

import qttfem
from qttfem.io.domains import load_domain
from qttfem.io.drawing import draw_patches, draw_solution
from qttfem.plots.domains import draw_domains
from qttfem.problem.domain import Domain

pytestmark = pytest.mark.filterwarnings("error")

SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], dtype=float)


def pixel(ax, point):
    """The colour that is really drawn at a point of the domain."""
    figure = ax.get_figure()
    figure.canvas.draw()
    x, y = ax.transData.transform(point)
    return np.asarray(figure.canvas.buffer_rgba())[-int(y) - 1, int(x)] / 255


@pytest.fixture(autouse=True)
def headless():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


@pytest.mark.parametrize(("size", "origin"), [(1, 0), (1e-6, 0), (100, 5e6)])
def test_a_point_gets_the_colour_of_its_value(size, origin):
    outline = origin + size * np.array([[0, 0], [2, 0], [2, 1], [1, 1], [1, 3], [0, 3]])
    solution = qttfem.solve(Domain.from_outline(outline), 3)
    ax = draw_solution(solution)
    mesh = ax.findobj(QuadMesh)[0]
    inside, outside = origin + size * np.array([[1.6, 0.45], [1.6, 2]])
    np.testing.assert_allclose(pixel(ax, inside), mesh.to_rgba(solution.u([inside])[0]), atol=0.04)
    assert list(pixel(ax, outside)) == [1, 1, 1, 1]


@pytest.mark.parametrize(("source", "centred"), [("x - 0.4", True), (-1, False), (0, False)])
def test_only_a_solution_with_both_signs_has_colours_centred_on_zero(source, centred):
    ax = draw_solution(qttfem.solve(Domain.from_outline(SQUARE, source=source), 3))
    assert (ax.findobj(QuadMesh)[0].get_cmap().name == "RdBu_r") == centred


def test_patches_are_numbered_from_one_as_in_messages():
    domain, ax = load_domain("star"), Figure().add_subplot()
    assert draw_patches(domain, ax) is ax
    assert [text.get_text() for text in ax.texts] == ["1", "2", "3", "4", "5"]
    assert list(domain.locate(np.array([text.get_position() for text in ax.texts]))[0]) == [0, 1, 2, 3, 4]


def test_names_are_not_typeset():
    name = r"$\nope{$"
    solution = qttfem.solve(Domain.from_outline(SQUARE, name=name), 2)
    for ax in (
        draw_patches(solution.domain),
        draw_solution(solution),
        draw_domains({name: solution}).axes[0],
    ):
        ax.get_figure().draw_without_rendering()
        assert name in (ax.get_title() + ax.get_title("left")).replace(r"\$", "$")
