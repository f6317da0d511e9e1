"""Every way of writing a matrix down reads back exactly."""

import gzip
import json
import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from written import BORDERED, FLOATS, A, read, saved, with_results, workbook

from copanneal import _reader
from copanneal._reader import read_matrix

quick = settings(max_examples=150, derandomize=True, deadline=None, database=None)


def symmetric_matrices(entries, least=1):
    def build(order):
        flat = st.lists(entries, min_size=order**2, max_size=order**2)
        indices = range(order)
        return flat.map(
            lambda x: [[x[min(i, j) * order + max(i, j)] for j in indices] for i in indices]
        )

    return st.integers(least, 5).flatmap(build)


NUMBERS = st.one_of(
    st.integers(-3, 3),
    st.integers(),
    st.fractions(max_denominator=1000),
    st.decimals(-1e4, 1e4, places=3),
    st.floats(allow_nan=False, allow_infinity=False).map(lambda x: Decimal(repr(x))),
)


@quick
@given(
    matrix=symmetric_matrices(NUMBERS, least=2),
    style=st.sampled_from(
        [(d, ".") for d in [",", ", ", ";", "\t", " ", "   ", " | "]] + [(d, ",") for d in ";\t "]
    ),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    title=st.sampled_from(["", "Matrice vérifiée\n", "# 3 4\n", "Example 2 of the paper\n\n"]),
    names=st.sampled_from(["", "x{}", "{}"]),
    header=st.booleans(),
)
def test_tables_round_trip(matrix, style, encoding, newline, title, names, header):
    delimiter, mark = style
    rows = [[str(x).replace(".", mark) for x in row] for row in matrix]
    labels = [names.format(k) for k in range(len(rows))]
    if names:
        rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
        if header or names == "{}":
            rows.insert(0, ["", *labels])
    text = title + newline.join(delimiter.join(row) for row in rows) + newline
    expected = [[Fraction(x) for x in row] for row in matrix]
    assert read(text.encode(encoding), decimal=mark) == expected
    try:
        assert read(text.encode(encoding)) == expected
    except ValueError as error:
        assert mark == "," and "ambiguous" in str(error)


@quick
@given(
    matrix=symmetric_matrices(NUMBERS, least=2),
    form=st.sampled_from(
        [
            ("[[", ", ", "], [", "]]"),
            ("A = np.array([[", ",", "],\n  [", "]], dtype=float)"),
            ("[[ ", "  ", "]\n [", " ]]"),
            ("{{", ", ", "}, {", "}}"),
            ("A = [", " ", "; ", "];"),
            ("[\n", ", ", "\n", "\n]"),
            ("$\\begin{pmatrix}", " & ", " \\\\\n", "\\end{pmatrix}$"),
        ]
    ),
)
def test_literals_round_trip(matrix, form):
    opening, comma, between, closing = form
    text = opening + between.join(comma.join(map(str, row)) for row in matrix) + closing
    assert read(text) == [[Fraction(x) for x in row] for row in matrix]


@quick
@given(
    matrix=symmetric_matrices(NUMBERS, least=2),
    upper=st.booleans(),
    delimiter=st.sampled_from([",", ";", "\t", "  "]),
    labelled=st.booleans(),
)
def test_triangles_round_trip(matrix, upper, delimiter, labelled):
    order, expected = len(matrix), [[Fraction(x) for x in row] for row in matrix]
    rows = [
        [str(x) if (j >= i if upper else j <= i) else "" for j, x in enumerate(row)]
        for i, row in enumerate(matrix)
    ]
    lines = [delimiter.join([f"x{i}"] * labelled + row) for i, row in enumerate(rows)]
    assert read("\n".join(lines)) == expected
    values = [str(x) for i, row in enumerate(matrix) for x in row[i:]]
    assert read(f"{order}#{','.join(values)}") == expected


@quick
@given(
    matrix=symmetric_matrices(st.decimals(-9, 9, places=4), least=2),
    width=st.integers(1, 5),
    exponent=st.integers(-9, 9),
    colon=st.sampled_from(["", ":"]),
)
def test_displays_round_trip(matrix, width, exponent, colon):
    text = ">> A\n\nA =\n\n" + (f"   1.0e{exponent:+03} *\n\n" if exponent else "")
    for first in range(0, len(matrix), width):
        last = min(first + width, len(matrix))
        heading = f"Column {last}" if last == first + 1 else f"Columns {first + 1} through {last}"
        text += f"  {heading}{colon}\n\n" if width < len(matrix) else ""
        text += "".join("".join(f"{x:10}" for x in row[first:last]) + "\n" for row in matrix)
    assert read(text) == [[Fraction(x) * Fraction(10) ** exponent for x in row] for row in matrix]


@settings(quick, max_examples=30)
@given(matrix=symmetric_matrices(st.floats(allow_nan=False, allow_infinity=False)))
def test_binary_formats_round_trip(matrix):
    a = np.array(matrix)
    sparse = scipy.sparse.coo_array(a)
    files = [saved(np.save, a), saved(np.savez, a)]
    files += [saved(scipy.io.savemat, {"A": x}, format=v) for x in (a, sparse) for v in "45"]
    files += [saved(scipy.sparse.save_npz, sparse.asformat(f)) for f in ("coo", "csr", "dia")]
    for data in files:
        assert read(data) == [[Fraction(x) for x in row] for row in matrix]
    for layout in a, sparse:
        for symmetry in "general", "symmetric":
            text = saved(scipy.io.mmwrite, layout, symmetry=symmetry)
            assert np.array_equal(np.array(read(text), dtype=float), a)


FORMS = {
    "size line": "3\n2 -1 1/2\n-1 3 0\n1/2 0 4",
    "typographic": "2\u00a0\u22121 0.5\n\u20131 3 0\n.5 0 +4.",
    "fortran": "2.0D+00 -1.0D+00 5.0D-01\n-1.0D+00 3.0D+00 0.0D+00\n5.0D-01 0.0D+00 4.0D+00",
    "julia": "[2 -1 1//2; -1 3 0; 1//2 0 4]",
    "r print": "     [,1] [,2] [,3]\n[1,]  2 -1 0.5\n[2,] -1 3 0\n[3,] 0.5 0 4",
    "r table": '"V1" "V2" "V3"\n"1" 2 -1 0.5\n"2" -1 3 0\n"3" 0.5 0 4',
    "pandas without index": "0,1,2\n2,-1,0.5\n-1,3,0\n0.5,0,4",
    "sage": "[  2  -1 1/2]\n[ -1   3   0]\n[1/2   0   4]",
    "quoted commas": 'sep=,\n2,-1,"0,5"\n-1,3,0\n"0,5",0,4\n,,\nSource: the paper',
    "trailing separators": "2;-1;0,5;\n-1;3;0;\n0,5;0;4;\n",
    "matlab without brackets": "2 -1 0.5; % first\n-1 3 0;\n0.5 0 4;",
    "latex array": r"A = \left(\begin{array}{rrr} 2 & -1 & \frac12 \\ -1 & \phantom{-}3 & 0 \\[2pt]"
    r" \tfrac{1}{2} & 0 & 4 \\ \end{array}\right).",
    "json": json.dumps({"name": "A", "matrix": FLOATS.tolist()}, indent=2),
    "mathematica": "Out[1]= {{2.`, -1.*^0, 5.`20.*^-1},"
    " {-1, 3, 0}, {1/\\\n2, 0, 0.4*10^1}}//MatrixForm",
    "numpy scalars": str([list(row) for row in FLOATS]),
    "fractions": str(A),
    "accounting": '2,(1.00),0.5\n"(1)",3,0\n0.5,0,4',
    "trailing minus": "2;1,0-;0,5\n1-;3;0\n0,5;0;4",
    "accounting triangle": "2\n(1) 3\n0.5 0 4",
    "triangle that begins like a size": "2\n-1 3\n0.5 0 4",
    "triangle below a size": "3\n2 -1 0.5\n3 0\n4",
    "triangle in a literal": "[[2], [-1, 3], [0.5, 0, 4]]",
    "markdown": "| a | b | c |\n|---|--:|---|\n| 2 | -1 | 0.5 |\n| -1 | 3 | 0 |\n| 0.5 | 0 | 4 |",
    "r in blocks": "  [,1] [,2]\n[1,] 2 -1\n[2,] -1 3\n[3,] 0.5 0\n"
    "  [,3]\n[1,] 0.5\n[2,] 0\n[3,] 4",
    "complex market": saved(scipy.io.mmwrite, FLOATS.astype(complex), symmetry="hermitian"),
    "gzip": gzip.compress(saved(scipy.io.mmwrite, FLOATS)),
    "compressed mat": saved(scipy.io.savemat, {"n": 3, "matrix": FLOATS}, do_compression=True),
    "sparse mat": saved(scipy.io.savemat, {"A": scipy.sparse.csc_array(FLOATS), "n": 3, "s": "x"}),
    "xlsx": workbook(
        A=[["Title"], [], [None, None, *"abc"], *([None, "r", *row] for row in FLOATS.tolist())]
    ),
}


@pytest.mark.parametrize("name", FORMS)
def test_forms(name):
    assert read(FORMS[name]) == A


def test_decimals_are_not_rounded():
    market = "%%MatrixMarket matrix array real general\n1 1\n0.1"
    for data in "0.1", market, workbook(A=[[0.1]]):
        assert read(data) == [[Fraction(1, 10)]]


def test_integers_of_any_size_in_matrix_market():
    largest = np.array([[2**64 - 1]], np.uint64)
    assert read(saved(scipy.io.mmwrite, largest)) == [[2**64 - 1]]
    assert read(f"%%MatrixMarket matrix array integer general\n1 1\n1{'0' * 5000}") == [[10**5000]]


def test_formulas_count_as_their_saved_results():
    assert read(with_results(workbook(A=BORDERED), -2)) == [[1, 0, -2], [0, 1, -2], [-2, -2, -2]]


def test_the_circulant_compact_form():
    assert read("4#5,6,7") == [[5, 6, 7, 6], [6, 5, 6, 7], [7, 6, 5, 6], [6, 7, 6, 5]]


def test_thousands_and_decimal_marks():
    assert read("1,234.5\t0\n0\t1,000") == [[Fraction(2469, 2), 0], [0, 1000]]
    assert read("1.234,5;0\n0;1.000") == [[Fraction(2469, 2), 0], [0, 1000]]
    assert read("1 234,5\t0\n0\t1 000") == [[Fraction(2469, 2), 0], [0, 1000]]
    assert read("1,234;0\n0;1", decimal=".")[0][0] == 1234
    assert read("1,234;0\n0;1", decimal=",")[0][0] == Fraction(1234, 1000)


def test_a_name_picks_one_of_several():
    both = {"A": FLOATS, "B": np.eye(2)}
    lists = {key: a.tolist() for key, a in both.items()}
    for data in saved(np.savez, **both), saved(scipy.io.savemat, both), workbook(**lists):
        assert read(data, name="A") == A
        with pytest.raises(ValueError, match=r"several matrices.*'A', 'B'"):
            read(data)


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (",0,1\n0,5,6\n1,6,7", ["header", "labels"]),
        ("a,b,c\nb,5,6\nc,6,7\nd e f", ["'d e f'", "from 'b' on"]),
        ("2\n5 6\n6 7", ["size"]),
        ("5,,6\n,,\n6,,7", ["1 empty column"]),
        ("5 6\n7", ["upper triangle"]),
        ("5 (6)\n(6) 7", ["negative"]),
        ("[5 6; 6 7]\ntimes minus one", ["times minus one"]),
        (workbook(A=[[5, 6], [6, 7]], B=[["scale", -1]]), ["and not 'B'"]),
        (saved(scipy.io.savemat, {"A": FLOATS, "n": 3}), ["and not 'n'"]),
        ("A = [5 6; 6 7]; % a comment", []),
        ("5,6,\n6,7,\n,,", []),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, list) else "",
)
def test_whatever_is_left_out_or_filled_in_is_mentioned(data, said):
    notes = []
    read(data, note=notes.append)
    assert len(notes) == len(said) and all(map(str.__contains__, notes, said)), notes


def test_a_graph_may_list_its_edges_twice():
    for count in 2, 4:
        text = f"c path\r\np col 3 {count}\r\ne 1 2\r\ne 2 1\r\n\r\ne 3 2\r\ne 2 3"
        graph = read_matrix(text.encode(), quadratic=True)
        assert graph.adjacent.tolist() == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]


def test_the_descriptor_lines_of_a_graph_are_left_out():
    text, notes = "x SEED 1\np edge 3 2\nd 2 L2\nv 0 0.5\ne 1 2\nv 1 0\nV 0 1\ne 2 3\n", []
    graph = read_matrix(text.encode(), quadratic=True, note=notes.append)
    assert graph.adjacent.tolist() == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    assert notes == ["5 descriptor line(s) of the kinds d, v and x are left out"]


def test_no_pattern_has_a_possessive_group():
    """Python 3.11.2 mishandles them, so that it read [[1,2],[2,1],(] as a matrix."""
    for path in Path(_reader.__file__).parents[1].rglob("*.py"):
        assert not re.search(r"(?<!\\)\)(?:[*+?]|\{[0-9,]+\})\+", path.read_text("utf-8")), path
