import csv

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qttfem.errors import InputError
from qttfem.study.tables import COLUMNS, make_table, read_table, write_table

AWKWARD = ["=1+1", "+x", "-y", "@z", "\tt", "\rr", "'q", "NA", "007", "1e3", "", 'a,"b"\nc', "ε ", "True"]


def test_text_stays_text_and_no_cell_is_a_formula(tmp_path):
    path = tmp_path / "t.csv"
    write_table(make_table("domains", [{"domain": name, "area": -1.5} for name in AWKWARD]), path)
    table = read_table(path)
    assert list(table.domain) == AWKWARD
    assert set(table.area) == {-1.5}
    with path.open(newline="", encoding="utf-8") as stream:
        cells = [row["domain"] for row in csv.DictReader(stream)]
    assert not any(cell.startswith(("=", "+", "-", "@", "\t", "\r")) for cell in cells)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.text(st.characters(codec="utf-8", exclude_characters="\0")), st.floats(allow_nan=False))
def test_any_text_and_number_come_back_exactly(tmp_path_factory, text, number):
    path = tmp_path_factory.getbasetemp() / "t.csv"
    write_table(make_table("runs", [{"reason": text, "energy": number}]), path)
    row = read_table(path).iloc[0]
    assert (row.reason, row.energy) == (text, number)


def test_empty_cells_and_whole_numbers(tmp_path):
    rows = [{"d": 3, "vertices": 5 * 4**20, "eps_auto": True, "glue": "all"}, {"vertices": 7}]
    write_table(make_table("runs", rows), tmp_path / "t.csv")
    table = read_table(tmp_path / "t.csv")
    assert table.vertices.dtype == np.int64 and table.vertices[0] == 5 * 4**20
    assert np.isnan(table.d[1])
    assert (list(table.eps_auto), list(table.glue)) == ([True, False], ["all", ""])


@pytest.mark.parametrize("name", COLUMNS)
def test_an_empty_table_keeps_its_columns(name, tmp_path):
    write_table(make_table(name, []), tmp_path / "t.csv")
    assert list(read_table(tmp_path / "t.csv")) == COLUMNS[name]


def test_other_tables_are_typed_by_their_cells(tmp_path):
    table = pd.DataFrame({"claim": ["-a", "b"], "ratio": [0.5, np.nan]})
    write_table(table, tmp_path / "t.csv")
    pd.testing.assert_frame_equal(read_table(tmp_path / "t.csv"), table)


@pytest.mark.parametrize(
    "text",
    ["domain,energy\nstar,high\n", "domain,best\nstar,maybe", ""],
)
def test_a_damaged_table_is_refused(text, tmp_path):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=r"t\.csv"):
        read_table(tmp_path / "t.csv")
