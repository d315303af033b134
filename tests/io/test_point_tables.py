"""Rows that are no points, and second rings, are read rightly or refused."""

import numpy as np
import pandas as pd
import pytest
import shapely
from reading import Read

from qttfem.errors import InputError

OUTER, HOLE, SECOND = "0 0\n6 0\n6 5\n0 5\n", "1 1\n1 3\n2 3\n2 1\n", "3 1\n5 1\n4 2\n"
KITE = [(0, 0), (5, 0), (6, 4), (2, 3)]  # Area 15.
KITE_ROWS = "".join(f"{x},{y}\n" for x, y in KITE)


def labelled(labels, rows, form="{label} {row}\n"):
    return "".join(form.format(label=a, row=b) for a, b in zip(labels, rows.splitlines(), strict=True))


WITH_A_HOLE = {
    "blank row": f"{OUTER}\n{HOLE}",
    "hole first": f"{HOLE}\n\n{OUTER}",
    "empty cells": f"x y\n{OUTER} \n{HOLE}".replace(" ", ";"),
    "comment": f"# outline\n{OUTER}# hole\n{HOLE}",
    "comment inside a ring": f"0 0\n6 0\n# top\n6 5\n0 5\n\n{HOLE}",
    "blank row inside a ring": f"0 0\n6 0\n\n6 5\n0 5\n% hole\n{HOLE}",
    "double spaced": f"{OUTER}\n{HOLE}".replace("\n", "\n\n"),
    "headings": f"Outer\n{OUTER}Hole 1:\n{HOLE}",
    "segment marks": f">\n{OUTER}> -Ph\n{HOLE}",
    "repeated header": f"x y\n{OUTER}x y\n{HOLE}",
    "closed rings": f"{OUTER}0 0\n{HOLE}1 1\n",
    "counts": f"4\n{OUTER}4\n{HOLE}",
    "counts of rings and points": f"2\n4\n{OUTER}4\n{HOLE}",
    "counts with the dimension": f"4 2\n{OUTER}4 2\n{HOLE}",
    "one count for both": f"8\n{OUTER}\n{HOLE}",
    "ring column": "Ring x y\n" + labelled("77773333", OUTER + HOLE),
    "ring column filled once": "loop,x,y\n"
    + labelled(["a", *[""] * 3, "b", *[""] * 3], OUTER + HOLE).replace(" ", ","),
    "column of another name": "x y L1\n" + labelled("11112222", OUTER + HOLE, "{row} {label}\n"),
    "first column without a name": labelled("00001111", OUTER + HOLE),
    "last column without a name": labelled("11112222", OUTER + HOLE, "{row} {label}\n"),
    "labels": labelled(["outer"] * 4 + ["hole"] * 4, OUTER + HOLE),
}
KITES = {
    "count and dimension": "4 2\n0.0 0.0\n5.0 0.0\n6.0 4.0\n2.0 3.0\n",
    "dimension and count": "2\n4\n0 0\n5 0\n6 4\n2 3\n",
    "count beyond a rectangle": "4 2\n10 10\n15 10\n15 13\n10 13\n",
    "count that would cross a side": "4 2\n-3 1\n2 1\n3 5\n-1 4\n",
    "count over a closed ring": "5 2\n7 7\n12 7\n13 11\n9 10\n7 7\n",
    "count over x, y and z": "4 3\n0 0 0\n5 0 0\n6 4 0\n2 3 0\n",
    "count over numbered rows": "4 2 0 0\n1 0 0\n2 5 0\n3 6 4\n4 2 3\n",
    "count and a flag": "4 0\n0.0 0.0\n5.0 0.0\n6.0 4.0\n2.0 3.0\n",
    "columns from one": "1,2\n0.0,0.0\n5.0,0.0\n6.0,4.0\n2.0,3.0\n",
    "three numbered columns": "0,1,2\n0,0,0\n5,0,0\n6,4,0\n2,3,0\n",
    "mean": "p,x,y\n" + labelled("ABCD", KITE_ROWS, "{label},{row}\n") + "Average,3.25,1.75\n",
    "statistics": labelled("1234", KITE_ROWS, "{label},{row}\n") + "\nMin,0,0\nMax,6,4\nStd. dev,2.8,2.1\n",
    "label last": "x,y,p\n" + labelled("ABCD", KITE_ROWS, "{row},{label}\n") + "13,7,Summe\n",
    "unknown word": labelled("ABCD", KITE_ROWS, "{label},{row}\n") + "Keskiarvo,3.25,1.75\n",
    "no word": "p,x,y\n" + labelled("1234", KITE_ROWS, "{label},{row}\n") + ",13,7\n",
    "a title that names a type": "Polygon (mm)\n" + KITE_ROWS,
    "a column that marks the sides": "x,y,boundary\n" + labelled("1122", KITE_ROWS, "{row},{label}\n"),
}
STILL_POINTS = {
    "square from (0, 1)": ("0,1\n0,0\n1,0\n1,1\n", 1),
    "triangle from (0, 1)": ("0,1\n0,0\n1,0\n", 0.5),
    "diamond from (0, 1)": ("0,1\n-1,0\n0,-1\n1,0\n", 2),
    "closed at (0, 1)": ("0,1\n0,0\n5,0\n6,4\n0,1\n", 13),
    "named columns": ("x,y\n0,1\n0,0\n5,0\n6,4\n", 13),
    "square from (3, 2)": ("3 2\n0 2\n0 0\n3 0\n", 6),
    "from (3, 0)": ("3 0\n4 2\n0 2\n0 0\n", 7),
    "halves of a hexagon": ("0 0\n1 -1\n2 0\n\n2 1\n1 2\n0 1\n", 4),
    "notch after a blank row": ("0 3\n0 0\n3 0\n3 3\n\n2 3\n2 1\n1 1\n1 3\n", 7),
    "starts like an airfoil's counts": ("2.0 3.0\n-2.0 6.0\n0.0 0.0\n5.0 0.0\n6.0 2.0\n7.0 6.0\n", 29.5),
    "after its count": ("4\n3 2\n0 4\n0 0\n5 0\n", 11),
    "an L whose last corner is the mean": ("2 1\n2 0\n0 0\n0 2\n1 2\n1 1\n", 3),
    "three decimals": ("0;0\n1.125;0\n1.125;2\n0;2\n", 2.25),
    "a corner called centre": ("a,0,0\nb,4,0\nc,4,4\nd,0,4\ncentre,1,2\n", 14),
}
POINTS_WITH_A_NOTICE = {
    "from (0, 1)": ("0,1\n0,0\n5,0\n6,4\n2,3\n", 16, "Line 1 was read as a point"),
    "five from (4, 2)": ("4,2\n2,4\n0,3\n0,0\n3,0\n", 12, "Line 1 was read as a point"),
    "a gable at (4, 2)": ("4 2\n3 4\n0 4\n0 0\n3 0\n", 14, "Line 1 was read as a point"),
    "a dart": ("0,0\n3,6\n6,0\n3,2\n", 12, "Line 4 holds the mean"),
    "three decimals each": ("0;0\n1.125;0\n0;2.375\n", 1.125 * 2.375 / 2, "read as a decimal mark"),
    "padded throughout": ("1.000;1.000\n3.000;1.000\n1.000;2.500\n", 1.5, "read as a decimal mark"),
}
REFUSED = [
    (OUTER + "3 2.5\n", "line 5 holds the mean .* ambiguous"),
    ("0,1\n1,0\n5,0\n5,4\n1,4\n", "line 1: '0,1' is ambiguous.*numbers the columns"),
    ("0,1\n0.5,0.25\n5.5,0.5\n6.5,4.5\n", "line 1: '0,1' is ambiguous"),
    ("0,1\n20,10\n25,10\n26,14\n22,13\n", "line 1: '0,1' is ambiguous"),
    ("4 2\n0 0\n9 0\n9 5\n0 5\n", "line 1: '4 2' is ambiguous.*counts the points"),
    ("0;0\n2.500;0\n2.500;750\n0;750\n", "line 2: '2.500' is ambiguous.*2.5000 or 2500"),
    ("0\t0\n2.500\t0\n2.500\t750\n0\t750\n", "line 2: '2.500' is ambiguous"),
    ("0;0\n1.125;0\n0;375\n", "ambiguous"),
    ('0,0\n"2,500",0\n0,750\n', "ambiguous"),
    ("0;0\n2.500,5;0\n0;1.750\n", "one decimal mark"),
    ("0;0\n2.500.000;0\n0;750\n", "line 2: .* is not a number"),
    (f"{OUTER}0 0\n\n7 0\n9 0\n9 2\n7 0\n", r"through \(7, 0\) lies outside"),
    (f"{OUTER}\n7 0\n9 0\n9 2\n7 2\n", "one piece"),
    ("ring x y\n" + labelled("1111222", f"{OUTER}7 0\n9 0\n9 2\n"), "one piece"),
    ("ring x y\n" + labelled("111122", f"{OUTER}1 1\n2 2\n"), "too few points"),
    ("0,5 m;1,5\n4,5 m;1,7\n3,5 m;2,9\n", "no row has two numbers"),
    ("5\n" + OUTER, "lines 1 and 2 have 1 and 2 values"),
]


@pytest.mark.parametrize("name", WITH_A_HOLE)
def test_a_second_ring_is_a_hole(tmp_path, name):
    assert Read(tmp_path / "a.txt", WITH_A_HOLE[name]).shape == (28, 1)


def test_rings_as_numpy_and_shapely_write_them(tmp_path):
    rings = [np.loadtxt(rows.splitlines()) for rows in (OUTER, HOLE, SECOND)]
    np.savetxt(tmp_path / "closed.txt", shapely.get_coordinates(shapely.Polygon(rings[0], rings[1:])))
    with (tmp_path / "headed.csv").open("w") as file:
        for ring in rings:
            np.savetxt(file, ring, delimiter=",", header="x,y")
    assert Read(tmp_path / "closed.txt").shape == (27, 2)
    assert Read(tmp_path / "headed.csv").shape == (27, 2)


@pytest.mark.parametrize("name", KITES)
def test_counts_headers_and_summaries_are_no_points(tmp_path, name):
    assert Read(tmp_path / "a.csv", KITES[name]).shape == (15, 0)


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_the_numbered_columns_of_pandas(tmp_path, index, separator):
    table = pd.DataFrame(np.array(KITE, dtype=float))
    table.to_csv(tmp_path / "a.csv", index=index, sep=separator, decimal="," if separator == ";" else ".")
    assert Read(tmp_path / "a.csv").shape == (15, 0)
    pd.concat([table, table.agg(["mean", "std"])]).to_csv(tmp_path / "a.csv", sep=separator)
    assert Read(tmp_path / "a.csv").shape == (15, 0)


@pytest.mark.parametrize("name", STILL_POINTS)
def test_points_that_only_look_like_something_else_stay_points(tmp_path, name):
    text, area = STILL_POINTS[name]
    assert Read(tmp_path / "a.csv", text).shape == (area, 0)


@pytest.mark.parametrize("name", POINTS_WITH_A_NOTICE)
def test_an_ordinary_outline_is_read_as_in_the_first_release(tmp_path, name):
    text, area, words = POINTS_WITH_A_NOTICE[name]
    read = Read(tmp_path / "a.csv", text)
    assert read.shape == (area, 0) and read.says(words)


def test_a_reading_that_could_be_another_is_announced(tmp_path):
    assert Read(tmp_path / "a.txt", KITES["count beyond a rectangle"]).says("counts the points")
    assert Read(tmp_path / "a.txt", STILL_POINTS["halves of a hexagon"][0]).says("read as one outline")
    assert Read(tmp_path / "a.txt", OUTER + "12 10\n").says("Line 5 holds the sum")
    assert Read(tmp_path / "a.txt", OUTER).notices == []


@pytest.mark.parametrize(
    "form", ["{};{}|.,", "{};{}| ,", "{};{}|\u202f,", "{};{}|'.", "{}\t{}|.,", '"{}","{}"|,.', "{} {}|,."]
)
def test_thousands_that_cannot_be_decimals_are_read(tmp_path, form):
    row, marks = form.split("|")
    corners = [(1000.5, 2000.25), (3500.5, 2000.25), (3500.5, 4200.25), (1000.5, 4200.25)]
    written = [[f"{number:,}".translate(str.maketrans(",.", marks)) for number in point] for point in corners]
    text = "\n".join(row.format(*point) for point in [("x", "y"), *written])
    assert Read(tmp_path / "a.csv", text).shape == (2500 * 2200, 0)


@pytest.mark.parametrize(("text", "message"), REFUSED)
def test_ambiguous_tables_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        Read(tmp_path / "a.csv", text)


@pytest.mark.parametrize("name", ["NACA 0012 AIRFOIL", "RAE 2822", "E1", "20-32C AIRFOIL", "MH 32  8.7%", ""])
@pytest.mark.parametrize("gap", ["", "\n"])
def test_both_airfoil_layouts(tmp_path, name, gap):
    upper = ["0.0 0.0", "0.25 0.1", "0.5 0.1", "1.0 0.0"]
    lower = ["0.0 0.0", "0.5 -.04", "1.0 0.0"]
    selig = "\n".join([name, *upper[::-1]]) + f"\n{gap}" + "\n".join(lower[1:])
    lednicer = f"{name}\n  4.   3.\n{gap}" + "\n".join(upper) + f"\n{gap}" + "\n".join(lower)
    for text in (selig, lednicer):
        read = Read(tmp_path / "a.dat", text)
        assert read.shape == (0.0625 + 0.02, 0) and not read.notices
