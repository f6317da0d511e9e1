"""Join the rows of several jobs. It imports nothing slow, since each experiment has such a job."""

from typing import Any


def rows(parts: dict[str, Any], key: str | None = None) -> list[dict[str, Any]]:
    """Each part is a list of rows, or has one under `key`."""
    return [row for part in parts.values() for row in (part[key] if key else part)]
