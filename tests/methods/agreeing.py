"""Made-up result files of the race, the walks and the adaptive method."""

from itertools import product

import numpy as np
import pandas as pd
from tabular import table, with_values

from replication.methods.mixing import WALKS
from replication.methods.standings import ENTRANTS
from replication.methods.tables import METHODS

PROBLEMS = [("separation", 6), ("dnn", 20), ("l4", 2), ("l4", 50)]


def race():
    """Costs grow as the square of the dimension, and a tenth for each objective."""
    problems = [("dnn", 5, 15), ("dnn", 10, 55), ("separation", 6, 21)]
    cells = ((*problem, method, k) for problem, method, k in product(problems, ENTRANTS, range(3)))
    runs = table("problem order dim method objective", cells)
    is_parallel = runs.method.str.startswith("kalai")
    calls = runs.dim**2 * (10 + runs.objective) * np.where(is_parallel, 50, 1)
    runs = runs.assign(gap=5e-4, oracle_calls=calls, seconds=calls * 1e-6, cuts=0)
    return runs.assign(width=np.where(is_parallel, 100, 1), chain=lambda r: calls / r.width)


def frames():
    runs = pd.DataFrame(
        [(*problem, 1e-3, run) for problem, run in product(PROBLEMS, range(3))],
        columns=["family", "size", "tol", "run"],
    )
    peers = pd.DataFrame(
        [
            (*problem, 0, method, budget, (rank + 1) / budget)
            for problem, (rank, method), budget in product(
                PROBLEMS, enumerate(METHODS), [100, 10_000, 100_000]
            )
        ],
        columns=["family", "size", "repeat", "method", "budget", "gap"],
    )
    threaded = ["kalai-vempala/hit-and-run", "kalai-vempala/billiard", "heuristic/billiard"]
    threaded += ["two-runs"]
    threads = table("order method repeat threads", product([5], threaded, range(2), [1, 2]))
    return {
        "race_time": race(),
        "exact_samples": table(
            "order n_samples ratio objective phases gap",
            [(5, 17, 0.1, 1, 6, 1e-4), (5, 17, 0.1, 2, 6, 0.1), (5, 21, 0.1, 1, 6, 1e-4)],
        ),
        "threads_time": threads.assign(gap=1e-4, seconds=1 / threads.threads),
        "walk_time": table(
            "order temperature walk effective_per_second correlation relative_spread",
            product([5], [np.inf, 1e-3, 1e-4], WALKS, [10.0], [0.3], [9.0]),
        ),
        "adaptive": runs.assign(gap=2e-4, feasible=True, status="converged", oracle_calls=60_000),
        "adaptive_time": runs.assign(seconds=0.2),
        "adaptive_peers": peers,
    }


SPOILED = {
    "better-sampling-helps": (
        "race_time",
        with_values(seconds=lambda r: r.seconds * np.where(r.method == "ellipsoid", 1, 3)),
    ),
    "parallelism-helps": ("race_time", with_values(chain=lambda r: r.oracle_calls)),
}

THINNED = dict.fromkeys(SPOILED, ("race_time", "objective == 0"))
