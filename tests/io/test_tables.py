import csv
import re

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


# Columns of runs.csv as version 0.1.0 wrote them.
STORED = (
    "run,domain,solver,d,eps,eps_auto,status,reason,energy,residual,versions\r\n"
    'a/d2,Träger,stable,2,1e-06,True,converged,,0.34854913889259426,,"python 3.12.1, numpy 2.5.5"\r\n'
    "a/d3,'=b,paper,3,0.001,False,stalled,too few; sweeps,-1.125,2.5,\r\n"
)
RESAVED = {
    "semicolons": lambda table: table.to_csv(index=False, sep=";", decimal=","),
    "semicolons and points": lambda table: "sep=;\n" + table.to_csv(index=False, sep=";"),
    "tabs": lambda table: table.to_csv(index=False, sep="\t", decimal=","),
    "all quoted": lambda table: table.to_csv(index=False, decimal=",", quoting=csv.QUOTE_ALL),
    "row numbers": lambda table: table.to_csv(),
    "a title and empty rows": lambda table: "My runs,,\n,,\n" + table.to_csv(index=False) + ",,,\n\n",
    "a row of totals": lambda table: table.to_csv(index=False) + "Total,,,5,,,,,-0.78,,",
    "spaces after commas": lambda table: re.sub(r",(?! )", ", ", table.to_csv(index=False)),
    "capitals": lambda table: table.rename(columns=lambda name: f" {name.title()}".replace("_", " ")).to_csv(
        index=False
    ),
    "other order": lambda table: table[table.columns[::-1]].to_csv(index=False),
    "German": lambda table: table.assign(eps_auto=["WAHR", "FALSCH"]).to_csv(index=False),
    "digits": lambda table: table.assign(eps_auto=[1, 0]).to_csv(index=False),
    "padded": lambda table: table.assign(eps_auto=[" True", "FALSE "]).to_csv(index=False),
    "one cell a line": lambda table: pd.Series(table.to_csv(index=False).splitlines()).to_csv(
        index=False, header=False, sep=";"
    ),
}


@pytest.fixture
def stored(tmp_path):
    (tmp_path / "runs.csv").write_bytes(STORED.encode())
    return read_table(tmp_path / "runs.csv")


def test_a_table_of_an_earlier_release_opens(stored):
    assert (list(stored.domain), list(stored.eps_auto)) == (["Träger", "=b"], [True, False])
    assert list(stored.energy) == [0.34854913889259426, -1.125]


@pytest.mark.parametrize("how", RESAVED)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_table_that_a_spreadsheet_saved_reads_the_same(stored, tmp_path, how, encoding):
    (tmp_path / "t.csv").write_text(RESAVED[how](stored), encoding=encoding)
    pd.testing.assert_frame_equal(read_table(tmp_path / "t.csv"), stored, check_like=True, check_exact=True)


def test_added_columns_and_a_legacy_code_page(stored, tmp_path):
    extended = stored.assign(**{"Time (s)": [0.5, 2], "My note": ["ok", ""]})
    extended.to_csv(tmp_path / "t.csv", index=False, sep=";", decimal=",", encoding="cp1252")
    with pytest.warns(UserWarning, match="Windows-1252"):
        pd.testing.assert_frame_equal(read_table(tmp_path / "t.csv"), extended)


def test_a_row_of_known_words_is_not_the_header(tmp_path):
    (tmp_path / "t.csv").write_text("claim,subject\norder,energy\n")
    assert read_table(tmp_path / "t.csv").to_dict("records") == [{"claim": "order", "subject": "energy"}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("domain,energy\nstar,high\n", "line 2, column energy: 'high' is not a number"),
        ("domain,best\n\nstar,maybe", "line 3, column best: 'maybe' is neither true nor false"),
        ("domain,best\nstar,2", "neither true nor false"),
        ("domain,energy\nstar,0,5", "line 2 has 3 values"),
        ("d;energy\n1.024;0,5", "one decimal mark"),
        ("domain\tvertices\nstar\t1,024", "ambiguous"),
        ("energy;vertices\n0.5;4.800", "ambiguous"),
        ("d,D\n1,2", "given twice"),
        ("2,0.5\n3,0.25", "must hold the column names"),
        ("", "no table"),
        ("PK\3\4\24\0 a workbook", "no table"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(tmp_path, text, message):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=rf"t\.csv: .*{message}"):
        read_table(tmp_path / "t.csv")
