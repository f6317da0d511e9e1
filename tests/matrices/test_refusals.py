"""A doubtful file is refused with its cause and its place."""

import pickle

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from written import BORDERED, FLOATS, A, read, saved, with_results, workbook

from copanneal._reader import MAX_BYTES, read_matrix


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p edge 3 3\ne 1 2", "promises 3 edges, but has 1"),
        ("p edge 3 1\ne 0 2", "line 2 .* from 1 to 3"),
        ("p edge 3 1\ne 1 2 7", "line 2 .* 2 whole numbers"),
        ("p edge 3 1\nf 1 2", "line 2 .* begins with e"),
        ("p edge 3 1\nn 1 5\ne 1 2", "weights are not read"),
        ("p edge 501 0", "from 1 to 500"),
        ("e 1 2\ne 2 3\ne 1 3", "begins with `p edge"),
    ],
)
def test_refusals_of_graphs(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_matrix(text.encode(), quadratic=True)


SPARSE_WITH_A_BAD_INDEX = {
    "format": "csr",
    "shape": [2, 2],
    "data": [1.0],
    "indices": [10**6],
    "indptr": [0, 1, 1],
}
MARKET = "%%MatrixMarket matrix coordinate real symmetric\n"
REFUSED = [
    ("", "empty"),
    ("just words", "no numbers"),
    ("1,2,3\n2,1\n3,1,1", "row 2 has 2 column"),
    ("1,2,3\n2,1,4", "not square"),
    ("1,2\n3,4\n5,6", "not square"),
    ("1,2\n2.1,1", "not symmetric: row 1, column 2"),
    ("1,x\n2,1", "row 1, column 2: 'x' is not a number"),
    ("x,2,3\n2,1,4\n3,4,1", "row 1, column 1"),
    (",-1,1\n-1,1,1\n1,1,1", "row 1, column 1: '' is empty"),
    ("nan,1,2\n1,1,0\n2,0,1", "row 1, column 1: 'nan' is not finite"),
    ("1,0\n0,-Inf", "row 2, column 2: '-Inf' is not finite"),
    ("1;0\n#DIV/0!;1", "row 2, column 1: '#DIV/0!'"),
    ("1,0\n0,50%", "row 2, column 2"),
    ("1,234;0\n0;1", "row 1, column 1: '1,234' is ambiguous"),
    ("0,5;0\n0;0.5", "row 2, column 2"),
    ("A = -[1 0; 0 1]", "beside the matrix"),
    ("A = np.array([[1, 0], [0, 1]]) - 2", "beside the matrix"),
    ("-\\begin{pmatrix}1&0\\\\0&1\\end{pmatrix}", "beside the matrix"),
    ("A = -\n\\begin{pmatrix}1&0\\\\0&1\\end{pmatrix}", "beside the matrix"),
    ("A = [1 0; 0 1]\nB = [1 0; 0 2]", "2 matrices"),
    ("[[1, 0], [0, sqrt(2)]]", "row 2, column 2"),
    ("[[1,2],[2,1],(]", "no numbers"),
    ("1e999999999", "exponent beyond the limit"),
    ("1" * 20_001, "longer than the limit"),
    (("1 " * 501 + "\n") * 501, "limit on order"),
    ("1\n" * 10**6, "limit on order"),
    ("1," * 10**7, "limit on order"),
    (b" " * (MAX_BYTES + 1), "larger than the limit"),
    (MARKET + "1000000000 1000000000 0", "limit on order"),
    (MARKET + "2 2 3\n1 1 1", "promises 3 entries"),
    (MARKET + "2 2 2\n1 2 1\n2 1 5", "row 2, column 1 is given twice"),
    (MARKET + "2 2 1\n3 1 1", "row 3, column 1 lies outside"),
    (saved(scipy.io.savemat, {"A": FLOATS}).replace(b"\x09\0\0\0H", b"\x0e\0\0\0H"), "is damaged"),
    (pickle.dumps(FLOATS), "pickle"),
    (saved(np.save, np.array(A)), "never unpickled"),
    (saved(np.save, FLOATS)[:-5], "cannot be read"),
    (workbook(A=A[1:2])[:-50], "cannot be read"),
    (workbook(A=[[1, "=A1"], [1, 1]]), "cell B1 holds a formula"),
    (workbook(A=BORDERED), "cell C1 holds a formula"),
    (workbook(A=[["=1"] * 2] * 2, B=[[1, 0], [0, 1]]), "several matrices"),
    (with_results(workbook(A=BORDERED), 0), "result is not saved"),
    ("=A2,=B2,=C3\n=A1,1,0\n=B1,0,1", "'=A2' is a formula"),
    ("5%,1%,2%\n1%,1,0\n2%,0,1", "row 1, column 1: '5%'"),
    ("sqrt(2) 1+2i $3\n1-2i 1 0\n$3 0 1", "row 1, column 1"),
    ("1;0\n0;50 %", "row 2, column 2"),
    ("1\t####\n2\t3", "row 1, column 2: '####'"),
    ("-2 *\n1 0\n0 1", "not square"),
    ("A = -\n1 0 0\n0 1 0\n0 0 1", "beside the matrix"),
    ("A = [1 0; 0 1]\nA(1, 1) = -1", "beside the matrix"),
    ("{{1, 0}, {0, 1}} // Minus", "beside the matrix"),
    ("[[1, (2)], [(2), 1]]", "is not a number"),
    ("1 2\n0 3", "one triangle alone"),
    ("2#1,2,3,4", "needs 3 values"),
    ("2#1,2,3\n2#1,2,3", "one matrix"),
    ("Columns 1 through 2\n1 0\n0 1\nColumn 4\n1\n1", "column 3 should begin"),
    ("Columns 1 through 2\n1 0\n0 1\n5 5\nColumn 3\n5\n5", "from 2 to 3 rows"),
    ("(1,1) 2\n(2,1) 1\n(1,2) 1\n(2,2) 2", "sparse matrix"),
    ("c graph\np edge 2 1\ne 1 2", "this is a graph"),
    (b"11\np edge 2 1\n\x00\x80", "graph in the binary DIMACS"),
    ("graph G {\n 1 -- 2;\n}", "graph in the DOT"),
    (saved(np.save, FLOATS) * 2, "after its first array"),
    (saved(np.savez, **SPARSE_WITH_A_BAD_INDEX), "indices must be < 2"),
    ("%%MatrixMarket matrix array integer symmetric\n2 2\n1\n2", "promises 3 entries"),
    ("%%MatrixMarket matrix array complex general\n1 1\n1 0.5", "not real"),
    ("%%MatrixMarket matrix array real skew-symmetric\n2 2\n1", "banner"),
    ((" ".join(f"{k}e19000" for k in range(200)) + "\n") * 200, "digits in all"),
    (bytes(range(256)), "not text"),
]


@pytest.mark.parametrize(("data", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_refusals(data, cause):
    with pytest.raises(ValueError, match=cause):
        read(data)
