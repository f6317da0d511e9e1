"""A labelled matrix gives the same answer however its rows are sorted, in Python and in files."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from test_commands import run
from written import read

import copanneal as ca
from benchmarks import matrix_families as families
from copanneal._reader import read_matrix

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NAMES = {
    "words": ["rye", "oat", "corn", "rice", "soy"],
    "positions": [0, 1, 2, 3, 4],
    "years": [2003, 2001, 1999, 2010, 2005],
    "mixed": ["7203", "AAPL", "9984", "6758", "MSFT"],
}


def workbook(frame):
    frame.to_excel(stream := io.BytesIO(), startrow=2, startcol=1)
    return stream.getvalue()


def markdown(frame):
    header, *rows = ["| " + line.replace(",", " | ") + " |" for line in frame.to_csv().split()]
    return "\n".join([header, "|---" * 6 + "|", *rows])


def latex(frame):
    body = frame.to_csv().replace(",", " & ").replace("\n", " \\\\\n")
    return "\\begin{tabular}{lrrrrr}\n" + body + "\\end{tabular}"


WRITERS = {
    "csv": lambda frame: frame.to_csv(),
    "title and corner": lambda frame: (
        "Prices in 2020\n\n" + frame.to_csv(index_label="crop", sep=";")
    ),
    "r table": lambda frame: frame.to_csv(index_label=False, sep=" "),
    "display": lambda frame: frame.to_string(),
    "display with a named index": lambda frame: frame.rename_axis("crop").to_string(),
    "json": lambda frame: frame.to_json(),
    "split json": lambda frame: frame.to_json(orient="split"),
    "markdown": markdown,
    "latex": latex,
    "workbook": workbook,
}


def frame_of(matrix, names=NAMES["words"]):
    return pd.DataFrame(np.array(matrix, dtype=int), index=names, columns=names)


def shuffled(frame, seed):
    return frame.iloc[np.roll(np.random.default_rng(seed).permutation(len(frame)), seed)]


def random_frame(seed, names=NAMES["words"]):
    return frame_of(families.symmetric(np.random.default_rng(seed).integers(-4, 9, (5, 5))), names)


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("writer", WRITERS)
def test_files_are_aligned(writer, names):
    for seed in range(3):
        frame = random_frame(seed, NAMES[names])
        data = WRITERS[writer](shuffled(frame, seed))
        assert read(data) == frame.to_numpy().tolist()
        labels = read_matrix(data.encode() if isinstance(data, str) else data).labels
        assert labels == (None if names == "positions" else tuple(map(str, NAMES[names])))


def test_a_header_alone_gives_labels_and_a_title_does_not():
    assert read_matrix(b"u,v\n1,2\n2,1").labels == ("u", "v")
    assert read_matrix(b"My matrix\n1 2\n2 1").labels is None


def test_a_display_in_blocks_of_columns_is_aligned():
    frame = random_frame(0)
    text = shuffled(frame, 0).to_string(line_width=22)
    assert "\\" in text and read(text) == frame.to_numpy().tolist()


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("seed", range(4))
def test_functions_align_rows_with_columns(seed, names):
    frame, c = random_frame(seed, NAMES[names]), pd.Series([3, 1, 4, 1, 5], NAMES[names])
    mixed, plain = shuffled(frame, seed), frame.to_numpy()
    assert str(ca.check_copositive(mixed)) == str(ca.check_copositive(plain))
    expected = ca.minimize_quadratic(plain, c=c.to_numpy()).x.tolist()
    for linear in shuffled(c, seed + 1), shuffled(c, seed + 1).to_dict():
        assert ca.minimize_quadratic(mixed, c=linear).x.tolist() == expected


def test_separate_aligns_and_names_a_negative_entry():
    pentagon = frame_of(families.circulant([17, 10, 0, 0, 10]))
    assert np.array_equal(ca.separate(shuffled(pentagon, 0)).cut, ca.separate(pentagon.values).cut)
    assert "row 'rye', column 'oat' is negative" in ca.separate(frame_of(families.horn())).message


def test_the_matrices_of_a_copositive_program_are_matched_to_each_other():
    A0, first, second = frame_of(np.eye(5) * 20), random_frame(0), random_frame(1)
    A0.iloc[0, 0] = 1
    expected = ca.solve_copositive([1, 2], A0.values, [first.values, second.values], 9, 1e-3)
    As = {"u": first.iloc[::-1, [1, 0, 2, 4, 3]], "v": shuffled(second, 0)}
    answer = ca.solve_copositive(pd.Series({"v": 2, "u": 1}), shuffled(A0, 1), As, 9, 1e-3)
    assert answer.x.tolist() == expected.x.tolist()


def test_different_labels_go_by_position_with_a_warning_unless_they_only_count():
    horn = frame_of(families.horn())
    renamed = horn.rename(index={"rye": "Rye"})
    with pytest.warns(UserWarning, match="'Rye'.*by position"):
        assert ca.check_copositive(renamed).copositive is True
    assert ca.check_copositive(horn.reset_index(drop=True)).copositive is True
    with pytest.warns(UserWarning, match="labels of c differ"):
        ca.minimize_quadratic(horn, c=pd.Series(1, list("abcde")))
    assert "by position" in run("copositive", "-", stdin=renamed.to_csv()).stderr
    for counted in (
        horn.set_axis(range(1, 6)),
        horn.set_axis([f"V{k}" for k in range(1, 6)], axis=1),
    ):
        result = run("copositive", "-", "--json", stdin=counted.to_csv())
        assert "by position" not in result.stderr
        assert json.loads(result.stdout)["labels"] == NAMES["words"]


@pytest.mark.parametrize("entry", [np.nan, 7])
def test_errors_name_the_labels(entry):
    frame = frame_of(families.horn()).astype(float)
    frame.loc["oat", "soy"] = entry
    with pytest.raises(ValueError, match="row 'oat', column 'soy'"):
        ca.check_copositive(shuffled(frame, 0))
    with pytest.raises(ValueError, match="row 'oat', column 'soy'"):
        read(shuffled(frame, 0).to_csv())
    with pytest.raises(ValueError, match="entry 'corn' of c"):
        ca.minimize_quadratic(frame.fillna(0), c=[0, 0, np.inf, 0, 0])


def test_the_commands_give_the_labels_back(tmp_path):
    text, path = ",b,a,c\na,-2,1,0\nc,0,0,5\nb,1,-2,0", tmp_path / "c.json"
    lines = run("copositive", "-", "--certificate", path, stdin=text).stdout.splitlines()
    assert [line.split() for line in lines[3:]] == [["b", "1"], ["a", "1"]]
    assert run("verify", path, "--matrix", "-", stdin=text).exit_code == 0
    assert run("quadratic", "-", stdin=text).stdout.split()[-4:] == ["b", "1/2", "a", "1/2"]
    assert run("separate", "-", stdin=text).stdout.splitlines()[-1].split() == ["c", "0", "0", "0"]
    for command in "copositive", "separate", "quadratic":
        assert json.loads(run(command, "-", "--json", stdin=text).stdout)["labels"] == list("bac")
