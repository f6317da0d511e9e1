"""The status of a run and its lower bound, against optima that the judge does not know."""

import numba
import numpy as np
import pytest
from scipy.optimize import linprog

import copanneal as ca
from benchmarks import judge as benchmark
from copanneal._bodies import cube
from copanneal._minimizing.judge import judge
from copanneal._minimizing.problem import Problem
from replication.common.objectives import random_objective
from replication.common.optimum import dnn_optimum

TOL = 1e-3


@numba.njit
def in_cube(x):
    return x.min() >= 0 and x.max() <= 1


def problem(name, seed):
    """An objective, a body and the optimum."""
    rng = np.random.default_rng(seed)
    if name == "dnn":
        c = random_objective(seed, 6, 0)
        return c, ca.DoublyNonnegative(6), dnn_optimum(c)
    c = rng.standard_normal(12)
    if name == "ball":
        return c, ca.Ball(12), -np.linalg.norm(c)
    if name == "polytope":
        rows, limits = rng.standard_normal((20, 12)), rng.uniform(1, 2, 20)
        optimum = linprog(c, rows, limits, np.ones((1, 12)), [1], bounds=(-3, 3)).fun
        return c, ca.Polytope(rows, limits, np.ones((1, 12)), [1], (-3, 3)), optimum
    body = ca.Cube(12) if name == "cube" else ca.MembershipBody(in_cube, np.full(12, 0.5), 2)
    return c, body, np.minimum(c, 0).sum()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "name", [pytest.param("dnn", marks=pytest.mark.quick), "ball", "polytope", "cube", "membership"]
)
def test_a_value_is_judged_by_its_gap(name, seed):
    c, body, optimum = problem(name, seed)
    for gap, status in [(0.01, "converged"), (0.95, "converged"), (3, "stalled"), (90, "stalled")]:
        verdict = judge(Problem(c, body, TOL), optimum + gap * TOL)
        assert verdict.status == status
        assert verdict.lower_bound <= optimum + 1e-8  # The solvers' tolerance.
        assert ("proved" in verdict.message) == (status == "converged" and name != "membership")


@pytest.mark.parametrize("name", ["dnn", "cube", "membership"])
def test_short_unchained_walks_never_pass_for_converged(name):
    missed = 0
    for seed in range(8):
        c, body, optimum = problem(name, seed)
        sizes = {"n_samples": 8 * body.dim, "walk_length": 2 + seed}
        result = ca.minimize(c, body, rng=seed, changes=["mean"][: seed % 2], **sizes)
        gap = result.fun - optimum
        assert gap < 10 * TOL or not result.success
        assert gap > TOL or result.status != "stalled"
        missed += gap > 10 * TOL
    assert missed


@pytest.mark.parametrize("name", ["DoublyNonnegative(5)", "Membership: cube, 3"])
def test_the_benchmark_of_the_judge_runs_on_the_problems_of_the_replication(name):
    status, gap, *_ = benchmark.run(benchmark.BODIES[name], 0)
    assert gap > -1e-3  # In units of the tolerance, which leaves room for the solver's error.
    assert gap < 10 or status != "converged"


def test_the_judges_calls_are_counted_apart(monkeypatch):
    calls, cuts = [], cube._cuts
    monkeypatch.setattr(cube, "_cuts", lambda *arguments: calls.append(1) or cuts(*arguments))
    result = ca.minimize([1, -2, 3], ca.Cube(3))
    assert result.judge_calls == len(calls) > 0
    assert result.oracle_calls == result.history[-1].oracle_calls
    assert result.fun - 2 * TOL <= result.lower_bound <= -2
