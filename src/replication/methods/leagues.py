"""Who races whom. Methods compete only with those that learn the same from a call."""

from typing import NamedTuple


class Entrant(NamedTuple):
    oracle: str
    method: str
    """The name of an annealer includes its walk, as in "heuristic/billiard"."""


LEAGUES = {"membership": "Membership", "plane": "One plane", "structure": "Structure"}
NAMES = {
    "kalai-vempala/hit-and-run": "Algorithm 2",
    "heuristic/hit-and-run": "Algorithm 3",
    "adaptive": "Adaptive annealing",
    "kalai-vempala/billiard": "Algorithm 2, billiard",
    "heuristic/billiard": "Algorithm 3, billiard",
    "ellipsoid": "Ellipsoid method",
    "level": "Level method",
    "analytic-center": "Analytic centre method",
    "projection": "Projection",
    "clarabel": "Interior-point solver",
}
HIT_AND_RUN = ("kalai-vempala/hit-and-run", "heuristic/hit-and-run")
BILLIARDS = ("kalai-vempala/billiard", "heuristic/billiard")
ANNEALERS = (*HIT_AND_RUN, "adaptive", *BILLIARDS)
CUTTERS = ("ellipsoid", "level", "analytic-center")

# As shares of the budget of seconds. Costs grow over fourfold from one order to the next.
TO_GO_ON = 1 / 4
"""A slower run is not followed by one at a higher order."""
REPEATED = 1 / 10
"""A slower run is not repeated."""

# Two constants of each method, with three values for each. Tuning tries them in this order.
Grid = dict[str, tuple[float, ...]]
_WALK: Grid = {"size": (0.5, 0.25, 1), "ratio": (0.6, 0.4, 0.8)}
GRIDS: dict[str, Grid] = {
    "kalai-vempala/hit-and-run": _WALK,
    "heuristic/hit-and-run": _WALK,
    "adaptive": {"size": (1.5, 1, 2.25), "cooling": (0.05, 0.1, 0.2)},
    "kalai-vempala/billiard": {"size": (1, 0.7, 1.5), "ratio": (0.8, 0.6, 0.4)},
    "heuristic/billiard": {"size": (1, 0.7, 1.5), "ratio": (0.4, 0.25, 0.6)},
    "level": {"margin": (0.3, 0.15, 0.5), "memory": (3, 1, 0)},
    "analytic-center": {"kept": (3, 2, 6), "depth": (0.7, 0.4, 0.9)},
}


def entrants(family: str) -> list[Entrant]:
    """On the doubly nonnegative body the billiard reads flat walls and a determinant."""
    is_dnn = family == "dnn"
    methods = {
        "membership": [*HIT_AND_RUN, "adaptive", "level"],
        "plane": [*BILLIARDS * (not is_dnn), *CUTTERS],
        "structure": [*BILLIARDS * is_dnn, "level", "clarabel" if is_dnn else "projection"],
    }
    return [Entrant(oracle, method) for oracle in methods for method in methods[oracle]]
