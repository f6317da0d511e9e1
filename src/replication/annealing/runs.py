"""One run of Algorithm 2 or 3, as `plan` describes it."""

import warnings

import numpy as np

import copanneal as ca
from replication.annealing.plan import Run
from replication.common.objectives import problem
from replication.common.original import uniform_count
from replication.common.streams import stream


def minimize(run: Run, seed: int, uniform: np.ndarray | None) -> ca.Result:
    c, body = problem(seed, run["body"], run["size"], run["objective"])
    return ca.minimize(
        c,
        body,
        rng=stream(seed, run["experiment"], run["labels"]),
        start=first_points(run, seed, body, uniform),
        schedule=schedule(run),
        **run["options"],
    )


def schedule(run: Run) -> ca.Schedule | None:
    if "schedule" not in run:
        return None
    constructor, *arguments = run["schedule"]
    return getattr(ca.Schedule, constructor)(*arguments)


def first_points(run: Run, seed: int, body: ca.Body, uniform: np.ndarray | None) -> np.ndarray:
    """The run's own points of phase 0, from the `uniform` pool unless it names another `start`.

    A run that starts from the coordinate walk can be repeated without the costly pool.
    """
    rng = stream(seed, "start", run["experiment"], run["labels"])
    n_samples, walk_length = run["options"]["n_samples"], run["options"]["walk_length"]
    if run.get("start") == "short-walks":
        count = max(n_samples, 2 * body.dim)
        with warnings.catch_warnings(action="ignore", category=ca.MixingWarning):
            return ca.sample(body, count, walk_length, rng=rng, directions="isotropic").points
    count = uniform_count(body.dim, n_samples)
    if run.get("start") == "coordinate-walk":
        return ca.sample(body, count, rng=rng, walk="coordinate").points
    if uniform is not None:
        return uniform[rng.permutation(len(uniform))[:count]]
    # The ball: a uniform point on the sphere two dimensions up, less two coordinates.
    normal = rng.standard_normal((count, body.dim + 2))
    return (normal / np.linalg.norm(normal, axis=1, keepdims=True))[:, :-2]
