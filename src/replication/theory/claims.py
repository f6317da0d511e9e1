"""Claims about the entropic barrier, the schedules and the gap at a temperature."""

import numpy as np
import pandas as pd

from replication.common import text
from replication.common.claim import Finding, Open, Part, claim
from replication.common.results import Results
from replication.common.text import ALPHA
from replication.theory.theorem import proof_margins

# The bound nT can be attained, so an exact sampler's mean exceeds it half of the time.
STANDARD_ERRORS = 4


def ball_parameter(results: Results) -> pd.Series:
    """By dimension: the largest value computed, where theta is long enough to be near the limit."""
    values = pd.concat([results["ball_theta"], results["ball_limit"]]).groupby("dim").max()
    return values.value[values.theta_norm >= 1000 * values.index]


@claim(
    "The entropic barrier of the ball has parameter ϑ = (n+1)/2",
    section="1.1, A",
    published="Conjectured from Figure 7, for n up to 10.",
    rule="In each dimension, the largest value computed must not exceed (n+1)/2 by more than "
    "rounding (1e-8, relative), and must come within 0.1% of it. Needs |θ| up to 1000n.",
    data=["ball_theta", "ball_limit"],
)
def ball_conjecture(results: Results) -> Finding:
    found = ball_parameter(results)
    shortfall = 1 - found / ((found.index + 1) / 2)
    return Finding(
        list(shortfall.between(-1e-8, 1e-3)),
        f"The largest value is (n+1)/2 to a relative {text.number(shortfall.abs().max(), 1)} in "
        f"{len(found)} dimensions up to {text.number(found.index.max(), 3)}",
    )


@claim(
    "If ϑ < n, the new schedule can cool faster than Kalai and Vempala's",
    section="1.1",
    published=f"Stated for a suitable {ALPHA} > 1 + 1/√ϑ, with no condition on n.",
    rule=f"An admissible {ALPHA} cools faster exactly when √ϑ + 1 < √n. That must hold on the ball "
    "in each dimension whose computed ϑ is below n. Needs a dimension of at least 15, the "
    "smallest that the original anneals in.",
    data=["ball_theta", "ball_limit"],
)
def new_schedule_faster(results: Results) -> Finding:
    found = ball_parameter(results)
    found = found[found < found.index * (1 - 1e-3)]
    faster = np.sqrt(found) + 1 < np.sqrt(found.index)
    return Finding(
        list(faster) if (found.index >= 15).any() else [Open("no dimension is 15 or more")],
        f"On the ball: true for {_dims(faster[faster])}; false for {_dims(faster[~faster])}",
    )


def _dims(cases: pd.Series) -> str:
    if cases.empty:
        return "no dimension tried"
    return f"the {len(cases)} tried from n = {cases.index.min()} to {cases.index.max()}"


@claim(
    "The expected gap at temperature T is at most nT",
    section="4",
    published="A theorem of Kalai and Vempala, on which the stopping rule rests.",
    rule="For each body and dimension, no sampled mean gap may exceed nT by more than four "
    "standard errors. A standard error above 5% of nT leaves the part undecided.",
    data=["temperature_gap"],
)
def gap_bound(results: Results) -> Finding:
    cells = results["temperature_gap"]
    bound = cells.dim * cells.temperature
    cells = cells.assign(ratio=cells.mean_gap / bound, error=cells.standard_error / bound)

    def holds(body: pd.DataFrame) -> Part:
        if (body.ratio - STANDARD_ERRORS * body.error > 1).any():
            return False
        return bool((body.error <= 0.05).all()) or Open("a standard error is above 5% of nT")

    worst = cells.loc[cells.ratio.idxmax()]
    return Finding(
        [holds(body) for _, body in cells.groupby(["body", "dim"])],
        f"Mean gap over nT: at most {worst.ratio:.3f} ± {worst.error:.3f} (standard error) in "
        f"{len(cells)} cells",
    )


@claim(
    "The main theorem's parameters meet the conditions of its proof",
    section="4",
    published="With the stated number of phases, sample size and accuracy q of each walk, "
    "Algorithm 2 ends within the tolerance with the stated probability.",
    rule="Those sizes cannot be run, so evaluate two steps of the proof at the last temperature, "
    "at each published order. The expected gap must be at most half of 1e-4, and q at most what "
    "the estimate of the covariance allows. A failure is a slip in the proof's constants, and "
    "says nothing against its polynomial bound.",
    data=["theorem"],
)
def theorem_parameters(results: Results) -> Finding:
    margins = proof_margins(results["theorem"])
    return Finding(
        [*(margins.gap <= 1), *(margins.log10_q <= 0)],
        f"The expected gap is {text.span(margins.gap)} times its limit, and q is "
        f"{text.span(10**margins.log10_q, 1)} times its limit",
    )


CLAIMS = (ball_conjecture, new_schedule_faster, gap_bound, theorem_parameters)
