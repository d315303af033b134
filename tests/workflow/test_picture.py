import pytest

import qttfem
from qttfem.study import picture


def test_the_picture_of_a_narrow_peak_is_right_or_absent(root, tmp_path, monkeypatch):
    file, output = root / "config/domains/nist-4-sharp.yaml", tmp_path / "picture.npz"
    picture.save_picture(file, output)
    assert qttfem.load_solution(output).u([[0.51, 0.117], [0.5, 0.2]]) == pytest.approx([1, 0], abs=0.02)
    monkeypatch.setattr(picture, "ATTEMPTS", picture.ATTEMPTS[1:])
    picture.save_picture(file, output)
    assert output.read_bytes() == b""


def test_a_solve_with_no_certain_digit_gives_no_picture(root, tmp_path, monkeypatch):
    monkeypatch.setattr(picture, "ATTEMPTS", picture.ATTEMPTS[:1])
    picture.save_picture(root / "config/domains/nist-7.yaml", tmp_path / "picture.npz")
    assert (tmp_path / "picture.npz").read_bytes() == b""
