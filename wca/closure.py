"""The Weak Closure Algorithm on a graph: `close`, and what it returns."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Hashable
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

from wca.claims import Exclusions
from wca.convert import GraphLike, as_graph, json_label
from wca.cover import Counts
from wca.errors import InputError
from wca.exclusion import Anchored, initial_cover
from wca.files import PathLike
from wca.job import POLL_SECONDS, Job

_REPORT_SECONDS = 0.25
COMPILING = "loading the kernels (the first run compiles them)"


class Outcome(StrEnum):
    """How the WCA ended. The first three are the paper's exits."""

    NON_HAMILTONIAN = "non-hamiltonian"
    HAMILTONIAN = "hamiltonian"
    UNDECIDED = "undecided"
    STOPPED = "stopped"
    SKIPPED = "skipped"


@dataclass(frozen=True, kw_only=True)
class Closure:
    """The WCA's claim about a graph. Nothing here is checked: for a verdict, see `certify`.

    `depth` is the deepest level that was used. `exclusions` is Ẽ, and `forced` lists the
    (vertex, position) cells whose pairs are F̃. A skipped run has only a `reason`.
    """

    outcome: Outcome
    depth: int | None = None
    anchor: Hashable = None
    initial: Counts | None = None
    final: Counts | None = None
    seconds: float = 0.0
    cycle: list[Hashable] | None = None
    forced: tuple[tuple[Hashable, int], ...] = ()
    reason: str | None = None
    exclusions: Exclusions | None = field(default=None, repr=False, compare=False)

    def save(self, path: PathLike) -> None:
        """Store Ẽ with the anchor and the graph's identity."""
        if self.exclusions is None:
            raise InputError(f"there is no closure to save: {self.reason}")
        self.exclusions.save(path)

    def to_json(self) -> dict[str, Any]:
        """The `wca` object of the command's JSON."""
        return {
            "outcome": self.outcome.value,
            "depth": self.depth,
            "anchor": json_label(self.anchor),
            "initial": self.initial and asdict(self.initial),
            "final": self.final and asdict(self.final),
            "seconds": round(self.seconds, 6),
            "cycle": self.cycle and [json_label(label) for label in self.cycle],
            "forced": math.comb(len(self.forced), 2),
            "reason": self.reason,
        }


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A look at work under way. `case` counts what is left under the current assumption."""

    stage: str
    counts: Counts | None = None
    case: Counts | None = None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `close`. `closure` holds what was deduced until then."""

    def __init__(self, closure: Closure) -> None:
        super().__init__()
        self.closure = closure


def close(
    graph: GraphLike,
    *,
    depth: int = 2,
    anchor: Hashable | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Closure:
    """Run Algorithms 1 and 2 of Swart et al. (arXiv 1611.01710) to the fixed point of `depth`.

    The anchor is the last vertex unless one is named. `jobs` is the number of threads.

    >>> import networkx as nx
    >>> close(nx.petersen_graph(), depth=1).outcome.value
    'non-hamiltonian'
    """
    deadline = deadline_after(time_limit)
    anchored = Anchored.at(as_graph(graph), anchor)
    try:
        cover = initial_cover(anchored)
    except InputError as error:
        return Closure(outcome=Outcome.SKIPPED, reason=error.cause)
    job = Job(cover, depth, jobs)
    report_at = time.monotonic() + _REPORT_SECONDS
    try:
        while not job.wait(POLL_SECONDS) and time.monotonic() < deadline:
            if progress and time.monotonic() >= report_at:
                progress(look_at(job))
                report_at = time.monotonic() + _REPORT_SECONDS
    except KeyboardInterrupt:
        raise Interrupted(conclude(job, anchored, "interrupted")) from None
    finally:
        job.halt()
    return conclude(job, anchored, "out of time")


def deadline_after(seconds: float | None) -> float:
    if seconds is not None and not seconds >= 0:
        raise InputError("a time limit must be a number of seconds, at least 0")
    return math.inf if seconds is None else time.monotonic() + seconds


def look_at(job: Job) -> Progress:
    run, case = job.run, job.run.case
    if not run.began:
        return Progress(stage=COMPILING)
    stage = f"WCA, depth {run.depth}"
    return Progress(stage=stage, counts=run.cover.counts(), case=case.counts() if case else None)


def conclude(job: Job, anchored: Anchored, why_stopped: str) -> Closure:
    """Halt a job, and say what it found."""
    job.halt()
    run, cover = job.run, job.run.cover
    reason = None
    if cover.is_empty():
        outcome = Outcome.NON_HAMILTONIAN
    elif run.permutation and (job.complete or run.until_permutation):
        outcome = Outcome.HAMILTONIAN
    elif job.complete:
        outcome = Outcome.UNDECIDED
    else:
        outcome = Outcome.STOPPED
        reason = why_stopped if run.began else f"{why_stopped} before the kernels were ready"
    return Closure(
        outcome=outcome,
        depth=run.depth,
        anchor=anchored.label,
        initial=job.initial,
        final=cover.counts(),
        seconds=job.seconds,
        cycle=anchored.graph.names(anchored.cycle(run.permutation)) if run.permutation else None,
        forced=tuple(map(anchored.name, cover.forced())),
        reason=reason,
        exclusions=Exclusions(anchored, cover),
    )
