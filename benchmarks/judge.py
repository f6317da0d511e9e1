"""Both error rates of the status, and the judge's cost: python -m benchmarks judge."""

import itertools
import time

import numpy as np
from scipy.optimize import linprog

import copanneal as ca
from benchmarks.oracle_problems import is_doubly_nonnegative
from benchmarks.timing import print_header, print_row
from copanneal._minimizing.annealing.loop import CHANGES
from copanneal._minimizing.judge import judge
from copanneal._minimizing.problem import Problem
from replication.methods.problems import problem

SEED, TOL, RUNS = 7, 1e-3, 24
SUBSETS = [part for size in range(4) for part in itertools.combinations(CHANGES, size)]
SHAPES = [("cube", 3), ("simplex", 5), ("ellipsoid", 6), ("l4", 10), ("polytope", 12), ("cube", 20)]


def unit(rng, dim):
    c = rng.standard_normal(dim)
    return c / np.linalg.norm(c)


def cube(dim):
    def draw(rng, index):
        c = unit(rng, dim)
        return c, ca.Cube(dim), np.minimum(c, 0).sum()

    return draw


def ball(rng, index):
    return unit(rng, 15), ca.Ball(15), -1


def polytope(rng, index):
    c, rows = unit(rng, 12), np.vstack([rng.standard_normal((30, 12)), np.eye(12), -np.eye(12)])
    bounds = rng.uniform(0.5, 1.5, len(rows))
    return c, ca.Polytope(rows, bounds), linprog(c, rows, bounds, bounds=(None, None)).fun


def copositive(rng, index):
    c, body = unit(rng, 10), ca.CopositiveBall(4)
    return c, body, ca.minimize(c, body, "ellipsoid", TOL / 1000).fun


def family(name, size):
    def draw(rng, index):
        drawn = problem(SEED, name, size, index, [])
        return drawn.c, drawn.body, drawn.optimum

    return draw


def dnn_by_membership(rng, index):
    c, body, optimum = family("dnn", 5)(rng, index)
    return c, ca.MembershipBody(is_doubly_nonnegative, body.interior_point, 1.5), optimum


BODIES = {
    "Cube(10)": cube(10),
    "Cube(50)": cube(50),
    "Ball(15)": ball,
    "Polytope, 54 x 12": polytope,
    "DoublyNonnegative(5)": family("dnn", 5),
    "DoublyNonnegative(9)": family("dnn", 9),
    "CopositiveBall(4)": copositive,
    **{f"Membership: {name}, {dim}": family(name, dim) for name, dim in SHAPES},
    "Membership: doubly nonnegative, 15": dnn_by_membership,
}


def run(draw, index):
    """One run with random options, about the border of success: status, gap / tol, and calls."""
    rng = np.random.default_rng([SEED, index])
    c, body, optimum = draw(rng, index)
    options = {
        "changes": SUBSETS[index % len(SUBSETS)],
        "n_samples": round(body.dim * 2 ** rng.uniform(1, 4)),
        "walk_length": round(body.dim * 2 ** rng.uniform(-2, 2.5)),
    }
    result = ca.minimize(c, body, tol=TOL, rng=rng, **options)
    return result.status, (result.fun - optimum) / TOL, result.oracle_calls, result.judge_calls


def print_errors(name, draw):
    status, gap, searching, judging = map(
        np.array, zip(*(run(draw, k) for k in range(RUNS)), strict=True)
    )
    converged = status == "converged"
    print_row(
        name,
        f"{(converged & (gap > 10)).sum()} of {(gap > 10).sum()}",
        f"{(~converged & (gap <= 1)).sum()} of {(gap <= 1).sum()}",
        f"{gap[converged].max(initial=0):.2f}",
        f"{judging.sum() / searching.sum():.2g}",
    )


def print_proof_time(order):
    seconds = []
    for index, gap in itertools.product(range(3), (0.1, 1.5, 30)):
        c, body, optimum = family("dnn", order)(None, index)
        start = time.process_time()
        judge(Problem(c, body, TOL), optimum + gap * TOL)
        seconds.append(time.process_time() - start)
    print_row(order, f"{np.median(seconds):.2g}", f"{max(seconds):.2g}")


def main():
    print_header(
        "Body",
        "Converged, of runs above 10 tol",
        "Failed, of runs within tol",
        "Largest converged gap / tol",
        "Judge's calls / search's",
    )
    for name, draw in BODIES.items():
        print_errors(name, draw)
    print_header("Order of DoublyNonnegative", "Median seconds for a verdict", "Most")
    for order in (5, 10, 15, 20):
        print_proof_time(order)
