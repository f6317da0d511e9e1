"""The original's settings and published numbers."""

import json
import math
from pathlib import Path
from typing import Any

ORDERS = (5, 10, 15, 20)
TOLERANCE = 1e-3
EXPECTED_GAP = 1e-4
RESOURCES = Path(__file__).parents[3] / "resources"


def dimension(order: int) -> int:
    """The number n of variables in a symmetric matrix of this order."""
    return order * (order + 1) // 2


def rule_size(dim: int) -> int:
    """The paper's rule of thumb for both the sample size and the walk length."""
    return math.ceil(dim**1.5)


def uniform_count(dim: int, n_samples: int) -> int:
    """How many uniform points we give Algorithms 2 and 3 as their input.

    A covariance from 25 n independent points is typically within a factor of (1 - 1/5)^-2 < 2 of
    the true one, which is what Algorithm 2 asks of its first.
    """
    return max(n_samples, 25 * dim)


def published_matrices() -> list[dict[str, Any]]:
    """The `name` and `matrix` of each of its ten instances, and the `published` row of Table 1."""
    return json.loads((RESOURCES / "table1.json").read_bytes())


def published_panels() -> list[dict[str, Any]]:
    """The tick labels of each panel of its figures; resources/README.md has the keys."""
    return json.loads((RESOURCES / "axes.json").read_bytes())["panels"]
