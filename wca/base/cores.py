"""How many cores this process may use."""

import os

from wca.base.errors import InputError


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_jobs(jobs: int | None) -> None:
    """None stands for all the cores."""
    if jobs is not None and jobs < 1:
        raise InputError("at least one job is needed")
