"""The configuration, and the plan that follows from it."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from replication.annealing import plan
from replication.annealing.jobs import batches
from replication.pipeline import config
from replication.sampling.jobs import chunks

SLIP_GRID = {"walk_lengths": [5], "sample_sizes": [20]}


@pytest.mark.parametrize(
    ("overrides", "key"),
    [
        ({"scale": "huge"}, "scale"),
        ({"sede": 1}, "sede"),
        ({"seed": -1}, "seed"),
        ({"seed": 1.5}, "seed"),
        ({"seed": True}, "seed"),
        ({"seed": None}, "seed"),
        ({"tolerance": "small"}, "tolerance"),
        ({"tolerance": float("nan")}, "tolerance"),
        ({"chunk_seconds": "inf"}, "chunk_seconds"),
        ({"oracle": "baron"}, "oracle"),
        ({"gaps": 5}, "gaps"),
        ({"gaps": {"order": [5]}}, "gaps.order"),
        ({"gaps": {"orders": []}}, "gaps.orders"),
        ({"gaps": {"orders": ["5", "five"]}}, "gaps.orders.1"),
        ({"gaps": {"sample_sizes": [10**6]}}, "gaps"),
        ({"gaps": {"orders": [100]}}, "gaps"),
        ({"slips": [{"order": 5, **SLIP_GRID, "most_steps": 99}]}, "slips"),
        ({"ablation": [{"order": 5}]}, "ablation.0"),
        ({"sampling": {"sample_sizes": [100]}}, "sampling.sample_sizes"),
        ({"temperature_gap": {"n_samples": 10}}, "temperature_gap.n_samples"),
        ({"scale": "reference", "seed": 1}, "seed"),
    ],
)
def test_a_wrong_setting_is_named(overrides, key):
    with pytest.raises(config.ConfigError, match=f"'{key}'"):
        config.load(overrides)


def test_numbers_may_be_text_and_nested_keys_merge():
    loaded = config.load({"tolerance": "1e-2", "cube": {"walk_lengths": ["1e3", "50"]}})
    assert (loaded["tolerance"], loaded["ellipsoid_tolerance"]) == (0.01, 0.0001)
    assert repr(loaded["cube"]["walk_lengths"]) == "[50, 1000]"
    assert loaded["cube"]["dims"] == [15, 55, 120, 210]


def test_every_key_is_documented():
    manual = (Path(__file__).parents[2] / "config/README.md").read_text()
    for key, value in config.load({}).items():
        for name in [key, *(value if isinstance(value, dict) else ())]:
            assert re.search(rf"\b{name}\b", manual), name


def test_the_full_scale_is_the_published_grid():
    full = config.load({"scale": "full"})
    assert full["sampling"]["orders"] == full["gaps"]["orders"] == [5, 10, 15, 20]
    assert max(full["sampling"]["sample_sizes"]) == 20_000
    assert max(full["sampling"]["walk_lengths"]) == 50_000
    assert full["gaps"]["walk_lengths"] == [5 * 2**k for k in range(9)]
    assert len(plan.runs(full)["gap_heuristic"]) == 4 * 9 * 9
    sizes = {run["size"]: run["options"]["n_samples"] for run in plan.runs(full)["sample_rule"]}
    assert sizes == {5: 59, 10: 408, 15: 1315, 20: 3044}


@settings(derandomize=True, deadline=None, max_examples=20)
@given(st.floats(0.01, 1e4), st.integers(400, 9000))
def test_any_chunking_covers_the_same_work_once_and_in_order(chunk_seconds, n_walks):
    loaded = config.load({"chunk_seconds": chunk_seconds})
    jobs = chunks({20: n_walks}, 50_000, chunk_seconds)
    blocks = [block for job in jobs.values() for block in job["blocks"]]
    assert [index for index, _ in blocks] == list(range(len(blocks)))
    assert sum(size for _, size in blocks) == n_walks

    runs = plan.runs(loaded)
    for experiment, jobs in batches(loaded).items():
        assert [run for job in jobs.values() for run in job["runs"]] == runs[experiment]
