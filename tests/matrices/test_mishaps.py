"""Ordinary mishaps: no compiler, no room, no reader, no patience. None ends in a traceback."""

import importlib
import inspect
import json
import os
import pickle
import pkgutil
import signal
import subprocess
import sys

import pytest

import copanneal

COMMAND = [sys.executable, "-c", "from copanneal._cli import main; main()"]
SMALL_KERNEL = """
from copanneal._base.jit import inlined, kernel

def scaling(factor):
    @inlined
    def scale(x):
        return factor * x

    def scaled(x):
        return scale(x)

    return kernel(scaled)

answer = scaling(2)
"""
# A compilation that never ends, and that says when it has begun.
ENDLESS_COMPILATION = """
import sys, threading
from copanneal._cli import main
from copanneal._base.jit import _Kernel

def compile_forever(*_):
    print("compiling", file=sys.stderr, flush=True)
    threading.Event().wait()

_Kernel.compile = compile_forever
"""
HORN = "[1 -1 1 1 -1; -1 1 -1 1 1; 1 -1 1 -1 1; 1 1 -1 1 -1; -1 1 1 -1 1]"


def use_small_kernel(folder, before="", **variables):
    """Call a kernel in a new process, and return whether it came from the cache."""
    if not (folder / "small.py").exists():  # An older Numba goes by the file's date.
        (folder / "small.py").write_text(SMALL_KERNEL)
    script = f"{before}\nfrom small import answer\nprint(answer(21), len(answer.stats.cache_hits))"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")} | variables
    options = {"cwd": folder, "env": environment, "capture_output": True, "text": True}
    done = subprocess.run([sys.executable, "-c", script], timeout=300, **options)
    assert (done.returncode, done.stderr, done.stdout[:2]) == (0, "", "42")
    return done.stdout.split()[1] == "1"


def test_kernels_compile_though_the_jit_is_disabled_and_each_processor_has_its_files(tmp_path):
    use_small_kernel(tmp_path, NUMBA_DISABLE_JIT="1")
    use_small_kernel(tmp_path, NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="")
    indexes = sorted(path.name for path in tmp_path.rglob("*.nbi"))
    assert ["generic" in name for name in indexes].count(True) == 1 < len(indexes)


def test_a_full_disk_and_a_damaged_cache_cost_only_a_compilation(tmp_path):
    room_for_the_index = "import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (4000, 4000))"
    assert not use_small_kernel(tmp_path, room_for_the_index)
    assert not list(tmp_path.rglob("*.nbc*"))
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:50])
    assert [use_small_kernel(tmp_path), use_small_kernel(tmp_path)] == [False, True]


def test_a_cache_moves_with_its_folder_and_tells_closures_apart(tmp_path):
    (first := tmp_path / "first").mkdir()
    triple = "from small import scaling; assert scaling(3)(21) == 63"
    assert not use_small_kernel(first, triple, NUMBA_CACHE_DIR="")
    assert use_small_kernel(first.rename(tmp_path / "second"), triple, NUMBA_CACHE_DIR="")


def test_kernels_work_with_nowhere_to_cache_them(tmp_path):
    # Permissions do not bind root, so a file stands wherever a folder would go.
    for name in ("cache", "__pycache__", "home"):
        (tmp_path / name).touch()
    home = str(tmp_path / "home")
    assert not use_small_kernel(tmp_path, HOME=home, XDG_CACHE_HOME=home)


@pytest.mark.parametrize(
    ("call", "ctrl_c", "status", "said"),
    [
        ("main(['copositive', 'a.txt', '--time-limit', '3'])", False, 3, "time limit"),
        ("main(['separate', 'y.txt'])", True, 3, "interrupted"),
        ("import copanneal as ca; ca.sample(ca.Cube(2), 9)", True, -signal.SIGINT, "Keyboard"),
    ],
    ids=["time limit", "command", "library"],
)
def test_a_compilation_can_be_stopped(call, ctrl_c, status, said, tmp_path):
    (tmp_path / "a.txt").write_text(HORN)
    (tmp_path / "y.txt").write_text("2 1\n1 3")
    as_in_a_terminal = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    command = [sys.executable, "-c", f"{ENDLESS_COMPILATION}\n{as_in_a_terminal}\n{call}"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, **pipes) as process:
        try:
            assert process.stdout.readline() == "compiling\n"
            if ctrl_c:
                process.send_signal(signal.SIGINT)
            assert process.wait(120) == status
            assert said in process.stdout.read()
        finally:
            process.kill()


@pytest.mark.parametrize("full", [False, True], ids=["closed pipe", "full disk"])
def test_the_certificate_is_written_though_the_answer_cannot_be(full, tmp_path):
    if full and not os.path.exists("/dev/full"):
        pytest.skip("this system has no /dev/full")
    reader, writer = os.pipe()
    os.close(reader)
    labelled = b",0,1\n0,1,2\n1,2,1"  # Its notes go to standard error, before the search.
    command = [*COMMAND, "separate", "-", "--certificate", tmp_path / "c.json"]
    with open(writer, "wb") as pipe, open("/dev/full" if full else os.devnull, "wb") as disk:
        streams = {"stdout": disk if full else pipe, "stderr": pipe}
        done = subprocess.run(command, input=labelled, timeout=300, **streams)
    assert done.returncode == (2 if full else 0)
    assert json.loads((tmp_path / "c.json").read_text())["claim"] == "not completely positive"


def test_every_exception_and_warning_survives_pickling():
    """One that does not hangs a multiprocessing.Pool."""
    names = [module.name for module in pkgutil.walk_packages(copanneal.__path__, "copanneal.")]
    kinds = {
        kind
        for name in names
        for _, kind in inspect.getmembers(importlib.import_module(name), inspect.isclass)
        if issubclass(kind, BaseException) and kind.__module__ == name
    }
    assert copanneal.MixingWarning in kinds and len(kinds) > 3
    for kind in kinds:
        _, *parameters = inspect.signature(kind.__init__).parameters.values()
        error = kind(*("cause" for p in parameters if p.default is p.empty and p.name != "kwargs"))
        copy = pickle.loads(pickle.dumps(error))
        assert (type(copy), str(copy), vars(copy)) == (kind, str(error), vars(error))
