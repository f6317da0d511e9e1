"""The numbers that the answer to the closing question quotes."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from replication.common import text
from replication.common.original import TOLERANCE, dimension
from replication.common.results import Results, converged
from replication.common.text import Values
from replication.methods.mixing import FORGOTTEN
from replication.methods.remedies import EXACT_STEPS
from replication.methods.standings import (
    ENTRANTS,
    cores_to_draw_level,
    fewest_draws,
    finishers,
    ratio,
    speed_up,
    typical,
)
from replication.methods.tables import (
    common_budget,
    median_gaps,
    solved,
    timed_runs,
    wrong,
)

_PUBLISHED, _BILLIARD = "kalai-vempala/hit-and-run", "heuristic/billiard"


def values(results: Results) -> Values:
    found = _race(results["race_time"]) | _exact(results) | _parallel(results)
    return found | _walks(results["walk_time"]) | _adaptive(results)


def _largest(race: pd.DataFrame) -> pd.DataFrame:
    return finishers(race[race.order == race.order[race.problem == "dnn"].max()])


def _race(race: pd.DataFrame) -> Values:
    runs, largest = finishers(race), _largest(race)

    def lead(column: str, method: str, other: str) -> str:
        return text.number(ratio(largest, column, method, other).value)

    times = {m: ratio(own, "seconds", _BILLIARD, "ellipsoid") for m, own in runs.groupby("order")}
    ahead = [m for m in times if all(times[k].value < 1 for k in times if k >= m)]
    published = [ratio(largest, "seconds", m, _BILLIARD).value for m in ENTRANTS if "hit-and" in m]
    separation = finishers(race, "separation")
    return {
        "race-order": race.order[race.problem == "dnn"].max(),
        "race-reached": text.count(converged(race)),
        "billiard-gain": text.span(published),
        "billiard-calls": lead("oracle_calls", _BILLIARD, "ellipsoid"),
        "billiard-ratios": text.listing(f"{text.estimate(x)} at m = {m}" for m, x in times.items()),
        "billiard-ahead": bool(ahead),
        "billiard-ahead-from": min(ahead, default=text.MISSING),
        "level-calls": lead("oracle_calls", "ellipsoid", "level"),
        "level-seconds": lead("seconds", _BILLIARD, "level"),
        "level-ahead": bool(ratio(largest, "seconds", _BILLIARD, "level").value > 1),
        "separation-race": text.number(
            ratio(separation, "seconds", "heuristic/hit-and-run", "ellipsoid").value
        ),
    }


def _exact(results: Results) -> Values:
    fewest, runs = fewest_draws(results["exact_samples"]), finishers(results["race_time"])
    calls = runs.pivot_table("oracle_calls", "order", "method", lambda x: typical(x).value)
    calls = calls.reindex(index=fewest.index, columns=["ellipsoid", "level"])
    dims = fewest.index.map(dimension).to_numpy()
    # Algorithm 3 cools from T = 1 by this ratio, and its gap is then about n T.
    phases = np.log(TOLERANCE / dims) / np.log(1 - 1 / np.sqrt(dims))

    def listed(numbers: Iterable[float]) -> str:
        return text.listing(map(text.number, numbers))

    return {
        "exact-orders": text.orders(fewest.index),
        "exact-steps": EXACT_STEPS,
        "exact-draws": text.listing(
            f"{c.draws:,} ({c.n_samples} in each of {c.phases} phases)" for c in fewest.itertuples()
        ),
        "exact-even": listed(calls.ellipsoid / fewest.draws),
        "exact-even-dims": text.span(calls.ellipsoid / fewest.draws / dims),
        "exact-even-level": text.span(calls.level / fewest.draws, 1),
        "exact-even-published": listed(calls.ellipsoid / (phases * (dims + 1))),
    }


def _parallel(results: Results) -> Values:
    largest, times = _largest(results["race_time"]), results["threads_time"]

    def cores(column: str, method: str, other: str) -> str:
        count = cores_to_draw_level(largest, column, method, other)
        return "no number of" if count == math.inf else text.number(count, 1 + (count >= 10))

    found: Values = {
        "threads-order": times.order.max(),
        "threads-same": bool((times.groupby(["method", "repeat"]).gap.nunique() == 1).all()),
        "chain-level": text.number(
            ratio(largest, "chain", "kalai-vempala/billiard", "level", "oracle_calls").value
        ),
        "threads-chained": text.estimate(speed_up(times, _BILLIARD)),
    }
    found["threads-controlled"] = "two-runs" in set(times.method)
    if found["threads-controlled"]:
        found["threads-control"] = text.estimate(speed_up(times, "two-runs"))
    for name, method in (("published", _PUBLISHED), ("billiard", "kalai-vempala/billiard")):
        found |= {
            f"threads-{name}": text.estimate(speed_up(times, method)),
            f"cores-{name}-calls": cores("oracle_calls", method, "ellipsoid"),
            f"cores-{name}-seconds": cores("seconds", method, "ellipsoid"),
        }
    return found


def _walks(runs: pd.DataFrame) -> Values:
    table = runs.pivot_table("effective_per_second", ["order", "temperature"], "walk", "median")
    rates, small = table.loc[runs.order.max()], table.loc[runs.order.min()]
    plain = runs[(runs.order == runs.order.max()) & (runs.walk == "hit-and-run")]
    found: Values = {
        "walk-order": runs.order.max(),
        "small-walk-order": runs.order.min(),
        "small-cold-winner": small.iloc[0]
        .idxmax()
        .replace("coordinate", "the coordinate walk")
        .replace("billiard", "the billiard"),
        "walk-spread": text.number((runs.relative_spread / runs.order.map(dimension) ** 0.5).max()),
        "walk-extrapolated": bool(plain.correlation.median() >= FORGOTTEN),
    }
    for name, rate in (("warm", rates.iloc[-1]), ("cold", rates.iloc[0])):
        found[f"{name}-winner"] = rate.idxmax().replace("coordinate", "coordinate walk")
        found[f"{name}-lead"] = text.number(rate.max() / rate["hit-and-run"])
    return found


def _adaptive(results: Results) -> Values:
    runs = timed_runs(results)
    budget = common_budget(results)
    leads = [
        gaps.loc[budget].drop("ellipsoid", errors="ignore").idxmin() == "adaptive"
        for gaps in median_gaps(results["adaptive_peers"]).values()
    ]
    found = {
        "solved": text.count(solved(runs)),
        "wrong": wrong(runs).sum(),
        "budget": text.number(budget, 1),
        "leads": text.count(leads),
        "most-calls": text.number(results["adaptive_peers"].budget.max(), 1),
        "repeats": results["adaptive_peers"].repeat.nunique(),
    }
    return {f"adaptive-{key}": value for key, value in found.items()}
