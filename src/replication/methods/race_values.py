"""The answers to the four questions of the race, each with where it holds."""

from collections.abc import Collection, Iterable

import pandas as pd

from replication.common import text
from replication.common.results import Results
from replication.common.text import Values
from replication.methods.leagues import ANNEALERS, NAMES, REPEATED, TO_GO_ON
from replication.methods.race_problems import RELATIVE_GAP
from replication.methods.standings import (
    DUELS,
    Cell,
    Outcome,
    best_under_error,
    cells,
    under_error,
)

_BODIES = {"copositive": "the copositive ball", "dnn": "the doubly nonnegative body"}


def values(results: Results) -> Values:
    race = results["race_time"]
    found: Values = {
        "leagues": "oracle" in race,
        "race-gap": f"{RELATIVE_GAP:.0%}",
        "race-go-on": f"{TO_GO_ON:.0%}",
        "race-repeated": f"{REPEATED:.0%}",
        "race-cells": where(cells(race)),
    }
    for name, duel in DUELS.items():
        found |= {f"{name}/{key}": x for key, x in _summary(duel.outcomes(race)).items()}
    found |= _furthest(race)
    return found | (_inexact(results["inexact"]) if "inexact" in results else {})


def where(names: Collection[Cell]) -> str:
    """Words that follow "on"."""
    places = ["the published matrices"] * any(family == "separation" for family, _ in names)
    for family, body in _BODIES.items():
        if orders := [order for other, order in names if other == family]:
            places.append(f"{body} at {text.orders(orders)}")
    return " and on ".join(places) if len(places) < 3 else "{}, on {}, and on {}".format(*places)


def _summary(outcomes: dict[Cell, Outcome]) -> Values:
    """Annealing is ahead or behind in a cell only if the interval of the ratio excludes 1."""
    signs = {name: outcome.ratio.within(high=1) for name, outcome in outcomes.items()}
    found: Values = {
        "ratios": text.span(outcome.ratio.value for outcome in outcomes.values()),
        "wins": text.count(ratio < 1 for each in outcomes.values() for ratio in each.ratios),
        "where": where(outcomes),
        "by-algorithm-3": any("heuristic" in each.annealer for each in outcomes.values()),
    }
    for word, sign in [("ahead", True), ("behind", False), ("level", None)]:
        own = {name: outcomes[name] for name in outcomes if signs[name] == sign}
        ratios = [outcome.ratio.value for outcome in own.values()]
        found |= {word: bool(own), f"{word}-where": where(own)}
        found[f"{word}-by"] = text.span(1 / ratio if sign else ratio for ratio in ratios)
        found[f"{word}-annealer"] = _names(outcome.annealer for outcome in own.values())
    return found


def _names(methods: Iterable[str]) -> str:
    return text.listing(map(in_a_sentence, dict.fromkeys(methods)), "or")


def in_a_sentence(method: str) -> str:
    name = NAMES[method].replace(", billiard", " with the billiard")
    if name.startswith("Algorithm"):
        return name
    return "the " * name.endswith(("method", "solver")) + name.lower()


def _furthest(race: pd.DataFrame) -> Values:
    """The highest order of the copositive ball that each kind of method has finished."""
    found: Values = {}
    for (_, order), cell in cells(race, "separation", "copositive").items():
        for oracle, method in cell.loc[cell.finished, ["oracle", "method"]].to_numpy():
            found[f"furthest/{oracle}/{'annealers' if method in ANNEALERS else 'cutters'}"] = order
    oracles, kinds = ("membership", "plane", "structure"), ("annealers", "cutters")
    return {f"furthest/{o}/{kind}": text.MISSING for o in oracles for kind in kinds} | found


def _inexact(runs: pd.DataFrame) -> Values:
    best, shares = best_under_error(runs), under_error(runs).share
    by_cuts = best.index[best == "level"]
    by_annealing = best.index[(best != "level") & (best.index > max(by_cuts, default=-1))]
    solved = shares[shares == 1].reset_index().query("method != 'level'")
    return {
        "inexact-matrices": runs.objective.nunique(),
        "inexact-gaps": text.span(runs.tolerance, 1),
        "cuts-ever-best": len(by_cuts) > 0,
        "cuts-bear-an-error": max(by_cuts, default=0) > 0,
        "cuts-best-to": text.number(max(by_cuts, default=0), 1),
        "annealing-ever-best": len(by_annealing) > 0,
        "annealing-best-from": text.number(min(by_annealing, default=0), 1),
        "inexact-best": _names(best[by_annealing]),
        "annealing-copes": len(solved) > 0,
        "annealing-copes-to": text.number(max(solved.error, default=0), 1),
    }
