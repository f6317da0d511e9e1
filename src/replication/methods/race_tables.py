"""The race as tables: annealing against cutting planes, every cell, and the tuned settings."""

import math

import pandas as pd

from replication.common import text
from replication.common.intervals import Estimate
from replication.common.results import Results
from replication.common.tables import DASH, rounded, tabular
from replication.methods.leagues import LEAGUES, NAMES
from replication.methods.standings import COSTS, DUELS, Cell, cells, typical
from replication.methods.tuning import best_settings

_TITLES = {"separation": "Published", "copositive": "Copositive", "dnn": "DNN"}
_HEADER = ["Calls", "Rounds", "Seconds"]


def tabulate(results: Results) -> dict[str, str]:
    race = results["race_time"]
    return {
        "race": _duels_table(race),
        "race_cells": _cells_table(cells(race, "separation", "copositive")),
        "race_dnn_cells": _cells_table(cells(race, "dnn")),
        "race_tuning": _settings_table(results["race_tuning"]) if "race_tuning" in results else "",
    }


def _title(cell: Cell) -> str:
    return f"{_TITLES[cell[0]]}, $m={cell[1]}$"


def _with_interval(found: Estimate) -> str:
    return text.latex(text.estimate(found)) if math.isfinite(found.value) else DASH


def _with_factor(mean: Estimate) -> str:
    """The interval of a geometric mean reaches up and down by one factor, which takes less room."""
    factor = mean.high / mean.value
    return rounded(mean.value) + f" ({text.number(factor, 3)})" * math.isfinite(factor)


def _duels_table(race: pd.DataFrame) -> str:
    leagues = {
        "membership": ("tests", "test-rounds", "test-seconds"),
        "plane": ("planes", "plane-rounds", "plane-seconds"),
        "structure": ("structure", "structure-rounds", "structure-seconds"),
    }
    rows = []
    for league, duels in leagues.items():
        outcomes = [DUELS[duel].outcomes(race) for duel in duels]
        for place, cell in enumerate(outcomes[0]):
            ratios = [_with_interval(each[cell].ratio) for each in outcomes]
            count = len(outcomes[0][cell].ratios)
            rows.append([LEAGUES[league] * (place == 0), _title(cell), count, *ratios])
    return tabular("llrrrr", ["League", "Problems", "Count", *_HEADER], rows)


def _cells_table(found: dict[Cell, pd.DataFrame]) -> str:
    rows = []
    for name, cell in found.items():
        title, problems = _title(name), cell.objective.nunique()
        for oracle, league in cell.groupby("oracle"):
            label = LEAGUES[str(oracle)]
            for method, own in league.groupby("method", sort=False):
                reached = f"{own.reached.sum()} of {problems}"
                rows.append([title, label, NAMES[str(method)], reached, *_costs(own)])
                title = label = ""
    return tabular("lllrrrr", ["Problems", "League", "Method", "Reached", *_HEADER], rows)


def _costs(runs: pd.DataFrame) -> list[str]:
    means = [typical(runs[column]) for column in COSTS]
    if runs.finished.all():
        return [_with_factor(mean) for mean in means]
    # A method that reached the gap without finishing was started on too few problems.
    return ["$>$ " * (not runs.reached.all()) + rounded(mean.value) for mean in means]


def _settings_table(tuning: pd.DataFrame) -> str:
    rows: dict[tuple[str, str], list[str]] = {}
    for place, family in enumerate(("copositive", "dnn")):
        for entrant, setting in best_settings(tuning, family).items():
            chosen = ", ".join(f"{name} {value:g}" for name, value in setting.items())
            rows.setdefault(entrant, [DASH, DASH])[place] = chosen
    lines = [[LEAGUES[oracle], NAMES[method], *chosen] for (oracle, method), chosen in rows.items()]
    return tabular("llll", ["League", "Method", "Copositive ball", "Doubly nonnegative"], lines)
