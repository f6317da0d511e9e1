"""Any bytes give a matrix or a clear refusal, in a process whose time and memory are capped.

For a longer hunt: python tests/matrices/test_fuzz.py SEED ROUNDS
"""

import io
import random
import resource
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from test_reader import FORMS
from written import FLOATS, saved

from copanneal._reader import Graph, read_matrix

SPARSE = scipy.sparse.csr_array(FLOATS)
SAMPLES = [
    *(form.encode() if isinstance(form, str) else form for form in FORMS.values()),
    b"c graph\np edge 3 2\ne 1 2\ne 2 3\n",
    b"A title\n,a,b\nb,1,2\na,2,1\n",
    b"  a b \\\nc 1 2\nb 1 2\na 2 1\n  c\nc 3\nb 2\na 1",
    b'{"columns":["a","b"],"index":["b","a"],"data":[[1,2],[2,1]]}',
    b'{"a":{"b":1,"a":2},"b":{"b":2,"a":1}}',
    b"3#2,-1,1/2,3,0,4",
    b"A =\n 1.0e+03 *\n Columns 1 through 2\n1 2\n2 3\n4 5\n Column 3\n4\n5\n6\n",
    saved(np.save, FLOATS),
    saved(scipy.sparse.save_npz, SPARSE),
    saved(scipy.io.mmwrite, SPARSE),
    saved(scipy.io.savemat, {"A": FLOATS}),
    *(saved(scipy.io.savemat, {"A": a}, format="4") for a in (FLOATS, SPARSE)),
]
TOKENS = [
    *(bytes([character]) for character in b"019-+.,;e/ \n\t[]{}()\"'x&\\#%*^`=|$c\0\xff"),
    *(b"\\\\", b"\\frac", b"\\begin{matrix}", b"// ", b" 000", b"99999999", b"Column 1\n", b"[,1]"),
]
# These words mark an error of Python's own, which would name no cause.
ACCIDENTS = ("values to unpack", "literal for", "zip()", "empty sequence", "iterable argument")


def mutated(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.8:  # Otherwise a checksum catches the change.
        source, stream = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
        victim = rng.choice([name for name in source.namelist() if "theme" not in name])
        with zipfile.ZipFile(stream, "w") as target:
            for name in source.namelist():
                part = source.read(name)
                target.writestr(name, mutated(part, rng) if name == victim else part)
        return stream.getvalue()
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        new = rng.choice([b"", rng.choice(TOKENS), rng.randbytes(1), data[start : start + 9]])
        data = data[:start] + new + data[start + rng.choice([0, len(new), len(new), 5]) :]
    return data


def stretched(data, rng):
    """A long repetition, on which a pattern that backtracks would take minutes."""
    start, unit = rng.randrange(len(data) + 1), b"".join(rng.choices(TOKENS, k=rng.randint(1, 2)))
    return data[:start] + unit * (50_000 // len(unit)) + rng.choice(TOKENS) + data[start:]


def cases(seed, rounds):
    rng = random.Random(seed)
    for _ in range(rounds):
        yield stretched(rng.choice(SAMPLES), rng)
        for _ in range(10):
            yield b"".join(rng.choices(TOKENS, k=rng.randrange(20)))
        for sample in SAMPLES:
            yield mutated(sample, rng)


def is_read(data):
    try:
        found = read_matrix(data, quadratic=True)
    except ValueError as error:
        message = str(error)
        assert 0 < len(message) < 400 and "\n" not in message, data[:2000]
        assert "cannot be read as" in message or not any(map(message.count, ACCIDENTS)), data[:2000]
        return False
    square = found.adjacent if isinstance(found, Graph) else found.integers
    assert (square == square.T).all(), data[:2000]
    return True


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap on memory")
def test_any_file_is_read_or_refused():
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
        resource.setrlimit(resource.RLIMIT_CPU, (120, 120))

    command = [sys.executable, __file__, "0", "60"]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)
    assert (done.returncode, done.stderr) == (0, "")
    assert 0.05 < float(done.stdout) < 0.95


if __name__ == "__main__":
    print(np.mean([is_read(data) for data in cases(*map(int, sys.argv[1:]))]))
