"""The race gives each league its oracle, charges what was spent, and sums that up truly."""

from pathlib import Path

import made_up
import numpy as np
import pandas as pd
import pytest
from numba.core import event

import copanneal as ca
from replication.common.optimum import dnn_optimum
from replication.methods import claims, mixing, race, race_tables, race_values, standings, tuning
from replication.methods.entrants import Limits, cost, load
from replication.methods.leagues import Entrant, entrants
from replication.methods.oracles import seen_through
from replication.methods.problems import Problem
from replication.methods.race_problems import race_problem
from replication.methods.remedies import fewest_draws, time_threads

BODIES = ca.CopositiveBall(4), ca.DoublyNonnegative(4)
# The least entry of a copositive matrix of norm 1 is -1/2, and svec weighs it by sqrt(2).
SMALL = Problem("0", np.array([0.0, 1, 0]), ca.CopositiveBall(2), -(0.5**0.5), 1e-3)


def near(body, count):
    noise = np.random.default_rng(0).standard_normal((count, body.dim))
    return body.interior_point * (1 + noise)


def run(entrant, limits=None, task=SMALL):
    setting = tuning.candidates(entrant.method)[0]
    return cost(task, entrant, setting, np.random.default_rng(0), limits or Limits())


@pytest.mark.parametrize("body", BODIES, ids=repr)
def test_every_league_sees_the_same_body(body):
    points = near(body, 300)
    inside = np.array([body.contains(x) for x in points])
    assert 10 < inside.sum() < 290
    assert [seen_through("membership", body, 0.0).contains(x) for x in points] == list(inside)
    counts = {}
    for oracle in ("plane", "structure"):
        cuts = [seen_through(oracle, body, 0.0)._core().cuts(x) for x in points]
        assert [not len(offsets) for _, offsets in cuts] == list(inside)
        assert all((points[inside] @ rows.T <= offsets + 1e-12).all() for rows, offsets in cuts)
        counts[oracle] = max((offsets == 0).sum() for _, offsets in cuts)
    assert counts["plane"] == 1 < counts["structure"]


def test_an_inexact_test_errs_only_within_its_error():
    rough = seen_through("membership", SMALL.body, 1e-6)
    angles = np.linspace(0.1, 1.4, 200)
    sphere = np.column_stack([np.cos(angles), 0 * angles, np.sin(angles)])
    shares = [np.mean([rough.contains(x) for x in r * sphere]) for r in (1 - 2e-6, 1, 1 + 2e-6)]
    assert shares[0] == 1 and shares[2] == 0
    assert abs(shares[1] - 0.5) < 5 * 0.5 / 200**0.5


@pytest.mark.parametrize("order", [5, 8])
def test_the_planted_minimum_is_that_of_another_solver(order):
    task = race_problem(0, "dnn", order, 1, [])
    assert task.optimum == pytest.approx(dnn_optimum(task.c), abs=task.tolerance / 100)
    optimum = ca.smat(ca.minimize(task.c, task.body, "level", 1e-8).x)
    assert np.linalg.eigvalsh(optimum)[-2] > 1e-3


def test_a_copositive_minimum_is_that_of_another_method():
    task = race_problem(0, "copositive", 6, 1, [])
    found = ca.minimize(task.c, task.body, "ellipsoid", task.tolerance / 100).fun
    assert 0 <= found - task.optimum <= task.tolerance / 10


@pytest.mark.parametrize("entrant", entrants("copositive")[:-1], ids="-".join)
def test_an_entrant_is_charged_no_more_than_it_needs(entrant):
    whole = run(entrant)
    assert whole["status"] == "reached" and 0 <= whole["gap"] <= SMALL.tolerance
    is_parallel = entrant.oracle == "membership" or entrant.method.startswith("kalai")
    assert (whole["chain"] < whole["oracle_calls"]) == is_parallel
    assert run(entrant, Limits(calls=whole["oracle_calls"] // 2))["status"] == "over budget"


@pytest.mark.parametrize("entrant", entrants("copositive")[:-1], ids="-".join)
def test_a_timed_run_compiles_nothing(entrant):
    task = SMALL._replace(body=ca.CopositiveBall(2))  # A body that no cache has seen.
    load(task, entrant, tuning.candidates(entrant.method)[0])
    with event.install_recorder("numba:compile") as compilations:
        run(entrant, task=task)
    assert compilations.buffer == []


def test_the_race_stops_the_ellipsoid_at_its_first_point_within_the_gap():
    history = ca.minimize(SMALL.c, SMALL.body, "ellipsoid", SMALL.tolerance).history
    first = next(phase for phase in history if phase.fun <= SMALL.optimum + SMALL.tolerance)
    assert run(Entrant("plane", "ellipsoid"))["oracle_calls"] == first.oracle_calls


def test_a_slow_entrant_is_neither_repeated_nor_started_at_a_higher_order(monkeypatch):
    seconds = {"adaptive": 3, "ellipsoid": 2}
    monkeypatch.setattr(race, "load", lambda *_: None)
    monkeypatch.setattr(race, "race_problem", lambda *_: SMALL)
    monkeypatch.setattr(
        race, "cost", lambda _, e, *__: {"status": "reached", "seconds": seconds.get(e.method, 0)}
    )
    problems = [{"order": order, "objective": 1} for order in (5, 6)]
    rows = race.run_race(0, [], made_up.frames()["race_tuning"], "copositive", problems, 2, 10)
    counts = pd.DataFrame(rows).groupby("method").size()
    assert counts[["adaptive", "ellipsoid", "projection"]].tolist() == [1, 2, 4]


def test_tuning_keeps_the_cheapest_setting_that_solved_all():
    trials, level = made_up.frames()["race_tuning"], Entrant("plane", "level")
    settings = tuning.candidates("level")
    assert len(settings) == 9 and tuning.best_settings(trials, "dnn")[level] == settings[-1]
    trials["solved"] = trials.oracle_calls > 892
    assert tuning.best_settings(trials, "dnn")[level] == settings[-2]


def test_summaries_of_made_up_runs():
    frames = made_up.frames()
    runs, duel = frames["race_time"], standings.DUELS["test-rounds"]
    outcomes = duel.outcomes(runs)
    assert [each.ratio.value for each in outcomes.values()] == pytest.approx([0.5] * 4)
    runs.loc[(runs.order == 10) & (runs.objective == 0) & (runs.width > 1), "status"] = "failed"
    assert duel.outcomes(runs)["copositive", 10].annealer == "heuristic/hit-and-run"
    found = race_values.values(frames)
    assert found["test-rounds/ahead-where"].count("order 6") == 1
    assert (found["cuts-best-to"], found["annealing-best-from"]) == ("1e-12", "1e-8")
    assert fewest_draws(frames["exact_samples"]).draws.tolist() == [21 * 6]


def test_a_table_gives_each_interval_as_a_factor():
    runs = made_up.frames()["race_time"].query("order == 10 and method == 'ellipsoid'")
    objectives = runs.objective.rank(method="dense") - 1
    runs = runs[objectives < 3].assign(oracle_calls=100 * 3**objectives)
    # The logarithms deviate by log 3, and Student's quantile is 4.303: 3^(4.303 / √3) = 15.3.
    assert "3 of 3 & 300 (15.3)" in race_tables.tabulate({"race_time": runs})["race_cells"]


def test_a_race_that_was_stored_without_leagues_opens_whole():
    stored = pd.read_csv(Path(__file__).with_name("race_without_leagues.csv"))
    opened = standings.with_leagues(stored)
    assert opened[stored.columns].equals(stored)
    assert set(opened.oracle[opened.method == "level"]) == {"plane", "structure"}
    assert "Ellipsoid method" in race_tables.tabulate({"race_time": stored})["race_cells"]
    assert not race_values.values({"race_time": stored})["leagues"]
    assert claims.CLAIMS[0].entry({"race_time": stored})["verdict"] == "inconclusive"


def test_threads_are_timed_in_pairs_of_equal_runs():
    rows = pd.DataFrame(time_threads(0, 5, 1, {"walk_length": 8, "n_samples": 40}))
    assert (rows.groupby("method").gap.agg(["size", "nunique"]) == [2, 1]).all(axis=None)


def test_the_rate_of_a_walk_is_read_from_its_correlation():
    """A sweep of the cube's coordinates forgets everything."""
    rng = np.random.default_rng(0)
    row = mixing._rate(ca.Cube(4), "coordinate", np.ones(4), np.inf, rng.random((999, 4)), rng, 99)
    assert row["steps"] == 1 and row["correlation"] < 4 * (1.4 / 256) ** 0.5
