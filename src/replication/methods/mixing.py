"""Effective samples a second of the three walks, from the uniform law to a run's coldest."""

import math
import time
import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

import copanneal as ca
from replication.common.objectives import random_objective
from replication.common.original import EXPECTED_GAP
from replication.common.results import Row
from replication.common.streams import stream

WALKS = ("hit-and-run", "coordinate", "billiard")
STARTS = 256
FORGOTTEN = 0.5  # A correlation that is low enough to read a rate from.


def compare_walks(seed: int, order: int, repeats: int, seconds: float) -> list[Row]:
    warnings.simplefilter("ignore", ca.MixingWarning)
    body, c = ca.DoublyNonnegative(order), random_objective(seed, order, 0)
    rng, rows = stream(seed, "mixing", order), []
    for walk in WALKS:  # Loading the kernels of a walk and of its start is not walking.
        ca.sample(body, 16, 1, start=body.interior_point, walk=walk)
    for temperature, points in _cooling(body, c, rng):
        cell = {"order": order, "temperature": temperature}
        cell["relative_spread"] = float((points @ c).std() / temperature)
        rows += [
            cell
            | {"walk": walk, "repeat": k}
            | _rate(body, walk, c, temperature, points, rng, seconds)
            for walk in WALKS
            for k in range(repeats)
        ]
    return rows


def _cooling(
    body: ca.Body, c: np.ndarray, rng: np.random.Generator
) -> Iterator[tuple[float, np.ndarray]]:
    """Boltzmann samples at every third of a falling series of temperatures, by the billiard."""
    points = ca.sample(body, max(STARTS, 4 * body.dim), rng=rng).points
    yield math.inf, points
    last, pooled = EXPECTED_GAP / body.dim, points
    for stage in range(math.ceil(-3 * math.log10(last)) - 3, -1, -1):
        temperature, visited = last * 10 ** (stage / 3), []
        for _ in range(2 if stage % 3 else 4):
            options: Row = {"walk": "billiard", "covariance": np.cov(pooled.T)}
            points = ca.sample(
                body, len(points), 2, -c / temperature, points, rng, **options
            ).points
            visited.append(points)
        pooled = np.vstack(visited)
        if not stage % 3:
            yield temperature, pooled


def _rate(
    body: ca.Body,
    walk: str,
    c: np.ndarray,
    temperature: float,
    points: np.ndarray,
    rng: np.random.Generator,
    most_seconds: float,
) -> Row:
    """Double the walks until the slowest coordinate forgets its start, or the time is spent.

    In equilibrium a mean squared jump is 2 (1 - correlation) variances. Taking that correlation to
    decay geometrically flatters a walk whose time ran out.
    """
    starts, steps = points[rng.permutation(len(points))[:STARTS]], 1
    covariance = None if walk == "coordinate" else np.cov(points.T)
    features = np.column_stack([np.eye(body.dim), c])
    while True:
        before = time.process_time()
        ends = ca.sample(
            body, STARTS, steps, -c / temperature, starts, rng, walk=walk, covariance=covariance
        ).points
        spent = time.process_time() - before
        jumps = np.mean(((ends - starts) @ features) ** 2, axis=0) / (points @ features).var(axis=0)
        correlation = max(1 - float(jumps.min()) / 2, 0.01)
        if correlation < FORGOTTEN or spent > most_seconds / 2:
            break
        steps *= 2
    share = math.tanh(-math.log(correlation) / 2 / steps)  # Of the steps that are effective.
    rate = share * STARTS * steps / spent
    return {"steps": steps, "correlation": correlation, "effective_per_second": rate}


def gather(orders: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(orders.values())
