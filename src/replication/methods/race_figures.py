"""The race: a row of panels for each league, and the league of membership under error."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from replication.common import style
from replication.methods.leagues import LEAGUES, NAMES
from replication.methods.standings import COSTS, Cell, cells, typical, under_error

_BLUE, _RED, _GREEN, _PINK, _ORANGE, _SKY = style.CATEGORIES
_LOOKS: dict[str, dict[str, Any]] = {
    "kalai-vempala/hit-and-run": {"color": _RED, "marker": "o", "linestyle": "--"},
    "heuristic/hit-and-run": {"color": _RED, "marker": "s", "linestyle": "--"},
    "adaptive": {"color": _PINK, "marker": "D", "linestyle": "--"},
    "kalai-vempala/billiard": {"color": _ORANGE, "marker": "o", "linestyle": "--"},
    "heuristic/billiard": {"color": _ORANGE, "marker": "s", "linestyle": "--"},
    "ellipsoid": {"color": _GREEN, "marker": "^"},
    "level": {"color": _BLUE, "marker": "v"},
    "analytic-center": {"color": _SKY, "marker": "p"},
    "projection": {"color": "0.3", "marker": "P"},
    "clarabel": {"color": "0.3", "marker": "X"},
}
_TITLES = ("Oracle calls", "Sequential rounds", "CPU seconds")
_PUBLISHED_AT = 2.5  # Their place on the axis of orders.


def plot_race(race: pd.DataFrame) -> dict[str, Figure]:
    return {
        "race_time": _plot_cells(cells(race, "separation", "copositive")),
        "race_dnn": _plot_cells(cells(race, "dnn")),
    }


def _plot_cells(found: dict[Cell, pd.DataFrame]) -> Figure:
    figure, panels = style.panels(9, columns=3, height=1.6, sharex=True)
    places = {name: _PUBLISHED_AT if name[0] == "separation" else name[1] for name in found}
    runs = pd.concat(cell.assign(place=places[name]) for name, cell in found.items())
    for index, axes in enumerate(panels):
        oracle, column = list(LEAGUES)[index // 3], index % 3
        for method, own in runs[runs.oracle == oracle].groupby("method", sort=False):
            _draw(axes, own[own[COSTS[column]] > 0], COSTS[column], _LOOKS[str(method)])
        axes.set(yscale="log", title=_TITLES[column] * (index < 3))
        axes.set_ylabel(LEAGUES[oracle] * (column == 0))
        axes.margins(x=0.1)
        axes.yaxis.set_minor_formatter("")
        labels = ["Pub." if place == _PUBLISHED_AT else str(place) for place in places.values()]
        axes.set_xticks(list(places.values()), labels)
    keys = [style.key(NAMES[m], **look) for m, look in _LOOKS.items() if m in set(runs.method)]
    if not runs.finished.all():
        keys.append(style.key("Not all solved", marker="o", ls="", mfc="white", color="0.2"))
    return style.finish(figure, keys, "Order", below=True)


def _draw(axes: Axes, runs: pd.DataFrame, column: str, look: dict[str, Any]) -> None:
    """Geometric means with their intervals. An open marker is what was spent without finishing."""
    line = {}
    for place, own in runs.groupby("place"):
        cost, is_finished = typical(own[column]), own.finished.all()
        axes.plot(place, cost.value, **look, mfc=None if is_finished else "white")
        if is_finished and cost.low > 0:
            axes.plot([place, place], [cost.low, cost.high], color=look["color"], linewidth=0.7)
        if is_finished and place != _PUBLISHED_AT:
            line[place] = cost.value
    axes.plot(list(line), list(line.values()), **look, markersize=0)


def plot_inexact(inexact: pd.DataFrame) -> Figure:
    figure, (reached, spent) = style.panels(2, height=1.7, sharex=True)
    table, errors, keys = under_error(inexact), sorted(set(inexact.error)), []
    for rank, method in enumerate(dict.fromkeys(inexact.method)):
        own, places = table.xs(method, level="method"), range(len(errors))
        reached.plot([place + 0.08 * (rank - 1.5) for place in places], own.share, **_LOOKS[method])
        spent.plot(places, own.calls, **_LOOKS[method])
        keys.append(style.key(NAMES[method], **_LOOKS[method]))
    labels = [f"{error:.0e}".replace("e-0", "e-") if error else "0" for error in errors]
    reached.set_xticks(range(len(errors)), labels)
    reached.set(title="Share of the problems solved", ylim=(-0.05, 1.05))
    spent.set(title="Tests for a solved problem", yscale="log" if table.calls.any() else "linear")
    return style.finish(figure, keys, "Error of the membership test", below=True)
