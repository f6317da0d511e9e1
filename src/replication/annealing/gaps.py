"""Turn planned runs into rows, with their gaps to the optimum."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

import copanneal as ca
from replication.annealing import mistakes
from replication.annealing.plan import Run
from replication.annealing.runs import minimize, schedule
from replication.common.objectives import optimum_of
from replication.common.results import Row


def anneal(
    seed: int, runs: list[Run], uniform: dict[str, Any], optima: pd.DataFrame
) -> dict[str, list[Row]]:
    """The `rows` of the runs, and the `trace` of the ablation's on the first objective."""
    warnings.simplefilter("ignore", ca.MixingWarning)  # Short walks are what is being tried.
    pool = np.concatenate([file["points"] for file in uniform.values()]) if uniform else None
    rows, trace = [], []
    for run in runs:
        result: Any = (mistakes.algorithm_2 if "mistake" in run else minimize)(run, seed, pool)
        optimum = optimum_of(optima, run["body"], run["size"], run["objective"])
        rows.append(_row(run, result, optimum))
        if run["experiment"] == "ablation" and run["objective"] == 0:
            trace += [
                run["labels"]
                | {"phase": number, "temperature": phase.temperature}
                | {"gap": float(phase.fun - optimum), "spread": phase.spread}
                for number, phase in enumerate(result.history, start=1)
            ]
    return {"rows": rows, "trace": trace}


def _row(run: Run, result: Any, optimum: float) -> Row:
    row = run["labels"] | {"gap": float(result.fun - optimum), "status": result.status}
    row["phases"] = len(result.history)
    if "reading" not in row and "mistake" not in run:
        row |= {"oracle_calls": result.oracle_calls, "judge_calls": result.judge_calls}
    if run["experiment"] == "ablation":  # At most about sqrt(n) in equilibrium.
        row["relative_spread"] = result.history[-1].spread / result.history[-1].temperature
    if run["experiment"] == "schedules" and (cooling := schedule(run)):
        row["ratio"] = cooling.ratio
    return row
