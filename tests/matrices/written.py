"""A matrix, and helpers that write it to files in memory and read it back."""

import io
import re
import zipfile
from fractions import Fraction

import numpy as np
import openpyxl

from copanneal._reader import read_matrix

A = [[2, -1, Fraction(1, 2)], [-1, 3, 0], [Fraction(1, 2), 0, 4]]
FLOATS = np.array(A, dtype=float)
BORDERED = [[1, 0, "=-2*A1"], [0, 1, "=-2*A1"], ["=C1", "=C2", "=-2*A1"]]


def read(data, **options):
    matrix = read_matrix(data.encode() if isinstance(data, str) else data, **options)
    return (matrix.integers * matrix.unit).tolist()


def saved(save, *arguments, **options):
    stream = io.BytesIO()
    save(stream, *arguments, **options)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def with_results(data, result):
    """Give every formula of a workbook a saved result, which openpyxl cannot."""
    source, stream = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    with zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            target.writestr(
                name, re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % result, source.read(name))
            )
    return stream.getvalue()
