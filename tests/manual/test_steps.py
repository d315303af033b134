"""The README and the tutorial do what they say, when their steps are taken in order."""

import re
from pathlib import Path

import pytest

from docs.tools.steps import Reader

ROOT = Path(__file__).parents[2]
NUMBER = r"-?\d[\d.]*(?:e[+-]\d+)?"
ERROR_BAR = re.compile(rf"({NUMBER})(?: ± |\nerror +)({NUMBER})")
POINT_VALUE = re.compile(rf"(?m)^u\(.*\) = ({NUMBER})$")
EFFORT = re.compile(r"(?m)^(grid|ranks|time)  .*")


def wording(page):
    """Without the numbers that depend on the solver's tuning, or on the machine."""
    return EFFORT.sub(r"\1", POINT_VALUE.sub("u", ERROR_BAR.sub("energy", page)))


def numbers(pattern, page):
    return [[float(text) for text in match.groups()] for match in pattern.finditer(page)]


@pytest.mark.parametrize("name", ["README.md", "docs/tutorial.md"])
def test_the_steps_print_what_the_page_shows(name, tmp_path):
    shown = (ROOT / name).read_text(encoding="utf-8")
    printed = Reader(tmp_path).follow(shown)
    assert wording(printed) == wording(shown)

    bars = list(zip(numbers(ERROR_BAR, printed), numbers(ERROR_BAR, shown), strict=True))
    assert bars
    for (energy, error), (shown_energy, shown_error) in bars:
        assert abs(energy - shown_energy) <= error + shown_error
    for value, shown_value in zip(numbers(POINT_VALUE, printed), numbers(POINT_VALUE, shown), strict=True):
        assert value == pytest.approx(shown_value, rel=1e-3)
    for picture in re.findall(r"pictures/(\S+\.png)", shown):
        assert list(tmp_path.rglob(picture))


def test_a_step_is_really_taken(tmp_path):
    page = "```python\n# six.py\nprint(2 * 3)\n```\n```console\n$ six\n{}\n```\n```pycon\n>>> 1 + 1\n{}\n```"
    assert Reader(tmp_path).follow(page.format(7, 3)) == page.format(6, 2)
    with pytest.raises(RuntimeError, match="ended with code 1"):
        Reader(tmp_path).follow("```console\n$ no_such_program\n```")
