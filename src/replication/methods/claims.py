"""Our own questions on the original's closing sentence. They are not counted among its claims.

The original calls better sampling or massive parallelism necessary. We ask if either is enough.
"""

from dataclasses import replace

from replication.common import text
from replication.common.claim import Finding, Open, Part, claim
from replication.common.results import Results
from replication.methods.leagues import NAMES
from replication.methods.standings import DUELS


def _within_twice(results: Results, duel: str, cost: str) -> Finding:
    """A part for the published matrices, and one for the highest order of random ones."""
    parts, measured = list[Part](), []
    for family, place in [("separation", "the published matrices"), ("copositive", "order {}")]:
        outcomes = DUELS[duel].outcomes(results["race_time"], family)
        if not outcomes:
            parts.append(Open("in one family of problems no annealer with a plane has finished"))
            continue
        (_, order), outcome = outcomes.popitem()
        parts.append(outcome.ratio.within(high=2))
        names = f"{NAMES[outcome.annealer]}, over {NAMES[outcome.cutter].lower()}"
        measured.append(f"{text.estimate(outcome.ratio)} for {place.format(order)} ({names})")
    return Finding(parts, f"The ratio of {cost} is {text.listing(measured)}" * bool(measured))


_WHERE = (
    "With one plane for each call, on the published matrices and at the highest order of random "
    "copositive problems that an annealer finishes, the best annealer needs less than twice the "
)


@claim(
    "Given a plane, better sampling catches the cutting plane methods",
    section="7",
    published="A viable variant would need greatly improved sampling, or massive parallelism.",
    rule=_WHERE + "CPU time of the fastest cutting plane method.",
    data=["race_time"],
)
def better_sampling_helps(results: Results) -> Finding:
    return _within_twice(results, "plane-seconds", "CPU times")


@claim(
    "Given a plane, massive parallelism catches the cutting plane methods",
    section="7",
    published="Massive parallelism could speed up hit-and-run enough.",
    rule=_WHERE + "sequential rounds of the cutting plane method with the fewest.",
    data=["race_time"],
)
def parallelism_helps(results: Results) -> Finding:
    return _within_twice(results, "plane-rounds", "sequential rounds")


CLAIMS = tuple(replace(each, is_ours=True) for each in (better_sampling_helps, parallelism_helps))
