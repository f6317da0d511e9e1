"""Recompute cheap cells of Figures 1, 3 and 4."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import copanneal as ca
from replication.common.comparison import Check, Drift, quantile, rows_at
from replication.common.results import Row
from replication.sampling import errors
from replication.sampling.walks import walk

REPLICATES = 24
MOST_STEPS = 2_000_000  # In a cheap cell.


def cube(check: Check) -> Iterator[Drift]:
    dim = min(check.config["cube"]["dims"])
    error = partial(errors.covariance_error, np.eye(dim) / 12)
    yield from _compare(check, "covariance_cube", {"dim": dim}, ca.Cube(dim), error)


def dnn(check: Check) -> Iterator[Drift]:
    body, where = ca.DoublyNonnegative(check.order), {"order": check.order}
    measures = errors.errors_against(check.uniform.mean(axis=0), errors.covariance(check.uniform))
    for name, error in measures.items():
        yield from _compare(check, f"{name}_dnn", where, body, error)


def _compare(
    check: Check, stem: str, where: Row, body: ca.Body, error: errors.Error
) -> Iterator[Drift]:
    """The stored error must lie in a prediction interval from replicates, in logarithms."""
    table = rows_at(check.stored[stem], where)
    steps = table.walk_length * table.n_samples
    # With fewer samples the error has a heavy tail.
    cheap = table[steps.between(1, MOST_STEPS) & (table.n_samples >= 10 * body.dim)]
    keys = [*where, "walk_length", "n_samples"]
    for cell in check.choose(stem, cheap.sort_values("error")[keys]):
        blocks = [(index, cell["n_samples"]) for index in range(REPLICATES)]
        points = walk(body, check.name, check.config["seed"], blocks, [cell["walk_length"]])
        logs = np.log([error(batch) for batch in np.split(points.points[0], REPLICATES)])
        # The target's own noise is common to the replicates, and at most as large as theirs.
        share = 0 if "dim" in where else cell["n_samples"] / len(check.uniform)
        limit = quantile(REPLICATES) * logs.std(ddof=1) * np.sqrt(1 + 1 / REPLICATES + share)
        old = np.log(rows_at(table, cell).error.item())
        yield from check.near(stem, cell, "log(error)", logs.mean(), old, limit)
