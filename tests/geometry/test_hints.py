"""Costly ways of posing a domain get advice, before the work starts."""

import numpy as np
import pytest
from geometry.shapes import SHAPES, circle, rectangle

from qttfem import progress
from qttfem.geometry import patchwork
from qttfem.geometry.layout import Layout


def heard(make, *arguments, **options):
    said = []
    with progress.listening(notes=said.append, notices=said.append):
        return make(*arguments, **options), said


@pytest.mark.parametrize(
    ("vertices", "advice"),
    [
        (circle(20, 1.5, (2, -3)), "{centre: [2, -3], radius: 1.5}"),
        (SHAPES["aerofoil"][0], "{through: [x, y]}"),
    ],
)
def test_a_sampled_curve_is_named_before_the_cutting(vertices, advice):
    layout, said = heard(Layout.from_outline, vertices)
    assert advice in said[0] and said[1].startswith("cutting")
    assert layout.hints == (said[0],)


def test_a_fine_mesh_gets_advice_unless_it_was_saved():
    mesh = [rectangle(i, j, i + 1, j + 1) for i, j in np.ndindex(8, 8)]
    assert "fine mesh, of 64 patches" in heard(Layout.from_patches, mesh)[1][0]
    assert heard(Layout.from_patches, mesh, allow_gaps=True)[1] == []
    assert heard(Layout.from_patches, mesh[:16])[1] == []


def test_a_plain_polygon_gets_none():
    assert Layout.from_outline(circle(8)).hints == ()


def before_cutting(monkeypatch, **keys):
    def stop(plan):
        raise KeyboardInterrupt

    monkeypatch.setattr(patchwork, "patchwork", stop)
    said = []
    with progress.listening(notices=said.append), pytest.raises(KeyboardInterrupt):
        Layout.from_outline(**keys)
    return " ".join(said)


def test_a_slit_that_just_misses_the_boundary_is_named(monkeypatch):
    disc = {"centre": [0, 0], "radius": 1}
    said = before_cutting(monkeypatch, vertices=disc, slits=[[(0, 0), (0.7071, 0.7071)]])
    assert "1e-05 short" in said and "(0.707106781187, 0.707106781187)" in said
    for end in (0.7, 0.707107):
        assert not before_cutting(monkeypatch, vertices=disc, slits=[[(0, 0), (end, end)]])


def test_long_cutting_is_announced(monkeypatch):
    assert "large job: 400 sides" in before_cutting(monkeypatch, vertices=circle(400))
