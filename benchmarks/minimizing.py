"""The methods of `minimize` beside each other, in CPU time at a gap of 1e-3."""

import itertools
import resource
from functools import partial
from unittest import mock

import numpy as np

import copanneal as ca
from copanneal._minimizing import ellipsoid, shrinking
from replication.common.objectives import random_objective
from replication.common.optimum import dnn_optimum
from replication.separation.matrices import draw_instances

from .timing import best_seconds, print_header, print_row, timed

SEED, TOL = 11, 1e-3  # No constant was chosen on this seed's objectives.


def solve_all(order, count, method, **options):
    """The mean seconds and calls, and how many runs converged to within TOL."""
    body, figures = ca.DoublyNonnegative(order), []
    ca.minimize(np.ones(body.dim), body, method, **options, max_calls=1000)  # Loads the kernels.
    for index in range(count):
        c = random_objective(SEED, order, index)
        result, seconds = timed(partial(ca.minimize, c, body, method, TOL, index, **options))
        is_solved = result.success and result.fun - dnn_optimum(c) <= TOL
        figures.append((seconds, result.oracle_calls, is_solved))
    seconds, calls, solved = np.mean(figures, axis=0)
    return seconds, calls, f"{round(solved * count)} of {count}"


def annealing():
    """Hit-and-run gets one objective, since a run at order 20 takes billions of steps."""
    print_header("Order", "Method", "Walk", "Converged", "Seconds", "Times as fast")
    for order, count in ((15, 20), (20, 2)):
        published, _, solved = solve_all(order, 1, "heuristic")
        print_row(order, "heuristic", "hit-and-run", solved, f"{published:,.0f}", 1)
        for method in ("heuristic", "kalai-vempala"):
            seconds, _, solved = solve_all(order, count, method, walk="billiard")
            figures = f"{seconds:.2g}", f"{published / seconds:,.0f}"
            print_row(order, method, "billiard", solved, *figures)


def cutting_planes():
    print_header("Order", "Method", "Converged", "Calls", "Seconds", "Peak MB so far")
    for order, count, methods in ((15, 5, ("ellipsoid", "level")), (50, 1, ("level",))):
        body, objectives = ca.DoublyNonnegative(order), range(count)
        cs = [random_objective(SEED, order, index) for index in objectives]
        for method in methods:
            ca.minimize(cs[0], body, method, max_calls=2)
            runs = [timed(partial(ca.minimize, c, body, method, TOL)) for c in cs]
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
            print_row(
                order,
                method,
                f"{sum(result.success for result, _ in runs)} of {count}",
                f"{np.mean([result.oracle_calls for result, _ in runs]):,.0f}",
                f"{np.mean([seconds for _, seconds in runs]):.2g}",
                f"{peak:,.0f}",
            )
        seconds = np.mean([timed(partial(dnn_optimum, c, TOL))[1] for c in cs])
        print_row(order, "Clarabel", "", "", f"{seconds:.2g}", "")


def table_1():
    """The objectives of the ten published matrices, each with its optimum."""
    for instance in draw_instances(SEED, fresh=0):
        c = ca.svec(instance["matrix"])
        yield c / np.linalg.norm(c), instance["optimum"]


def copositive_billiard(seeds=20):
    print_header("Table 1 by the billiard", "Converged", "Mean calls", "Most calls", "Seconds")
    body, problems = ca.CopositiveBall(6), list(table_1())
    ca.minimize(problems[0][0], body, walk="billiard")  # Loads the kernels.
    for method in ("heuristic", "kalai-vempala"):
        figures = []
        for (c, optimum), seed in itertools.product(problems, range(seeds)):
            run = partial(ca.minimize, c, body, method, TOL, seed, walk="billiard")
            result, seconds = timed(run)
            is_solved = result.success and result.fun - optimum <= TOL
            figures.append((is_solved, result.oracle_calls + result.judge_calls, seconds))
        solved, calls, times = np.transpose(figures)
        counts = (
            f"{solved.sum():.0f} of {len(solved)}",
            f"{calls.mean():,.0f}",
            f"{calls.max():,.0f}",
        )
        print_row(method, *counts, f"{times.mean():.2g}")


def ellipsoid_figures(body, cs):
    """Mean calls and seconds, how much slower a loop in Python is, and the proof's share."""
    cut = shrinking._Ellipsoid.cut

    def whole():
        return [ca.minimize(c, body, "ellipsoid", TOL).oracle_calls for c in cs]

    def in_python():
        with mock.patch.object(
            shrinking._Ellipsoid, "cut", lambda own, _, calls: cut(own, 1, calls)
        ):
            whole()

    calls, proofs = np.mean(whole()), []
    with mock.patch.object(ellipsoid, "proved", clocked(ellipsoid.proved, proofs)):
        _, seconds = timed(whole)
    share = sum(proofs) / seconds
    ours, slow = best_seconds(whole, in_python, repeats=2)
    return f"{calls:,.0f}", f"{ours / len(cs):.2g}", f"{slow / ours:.1f}", f"{share:.0%}"


def clocked(function, times):
    """The same function, which adds the seconds of each call to a list."""

    def run(*arguments):
        result, seconds = timed(partial(function, *arguments))
        times.append(seconds)
        return result

    return run


def ellipsoid_loop():
    print_header("Ellipsoid method", "Calls", "Seconds", "Speed-up", "The proof's share")
    for order, count in ((5, 20), (10, 5), (15, 2), (20, 1)):
        cs = [random_objective(SEED, order, index) for index in range(count)]
        print_row(f"Order {order}", *ellipsoid_figures(ca.DoublyNonnegative(order), cs))
    print_row("Table 1", *ellipsoid_figures(ca.CopositiveBall(6), [c for c, _ in table_1()]))


def main():
    annealing()
    copositive_billiard()
    cutting_planes()
    ellipsoid_loop()
