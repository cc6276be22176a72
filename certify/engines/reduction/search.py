"""Apply the rules until none is left, and have the engines of the table decide the parts."""

from __future__ import annotations

import heapq
import logging
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from certify.answers.findings import Finding, Verdict
from certify.engines.reduction.edge_cuts import split_at_two_edges
from certify.engines.reduction.forcing import force_edges
from certify.engines.reduction.parts import NO_EDGE, Part, Split
from certify.engines.reduction.three_cuts import split_at_three_edges
from certify.engines.reduction.vertex_cuts import contract_twins, split_at_two_vertices
from certify.engines.schedule import Entry, dismiss_finders, enter_all, try_quickly
from certify.runtime.race import Event, Race
from certify.structure.adjacency import adjacency, underlying
from certify.structure.connectivity import depth_first, separator
from certify.structure.factors import edges_to_cycle
from wca.base.context import spend
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints

_log = logging.getLogger(__name__)

_FEWEST = 3  # A part on so few vertices is not reduced.
_MOST_RACING = 2  # Parts of each kind, exact or not, that race at one time.
_JOB_TICKS, _JOB_TICKS_AN_EDGE = 1_000_000, 1000
# The rules come in two stages, so that no costly search runs while a cheap one is left to do.
_CHEAP, _COSTLY = range(2)


def search_reduction(graph: Graph) -> Iterator[Finding]:
    if graph.order > _FEWEST:
        with Race() as race:
            found = _Reduction(graph, race).run()
        if found:
            yield found


@dataclass(order=True)
class _Job:
    """A part to reduce. `owner` is the exact part that it is, or that it would refute."""

    stage: int
    size: int
    ticket: int
    part: Part = field(compare=False)
    owner: Part = field(compare=False)


class _Reduction:
    def __init__(self, graph: Graph, race: Race) -> None:
        self._whole, self._race = Part.whole(graph), race
        self._queue: list[_Job] = []
        self._tickets = count()
        self._unsolved = {self._whole}  # The exact parts that still need a cycle.
        self._edges: list[Ints] = []  # What the others have given to the whole cycle.
        self._refutation: Finding | None = None
        self._hard: list[_Job] = []  # The quick engines have failed on these.
        self._racing: dict[Part, tuple[_Job, list[Entry]]] = {}
        self._add(_CHEAP, self._whole, self._whole)

    def run(self) -> Finding | None:
        while self._queue and not self._is_decided():
            self._reduce(heapq.heappop(self._queue))
            while event := self._race.poll():
                self._hear(event)
        while not self._is_decided() and self._start_races(exact_only=False):
            if event := self._race.next():
                self._hear(event)
        return self._refutation or (None if self._unsolved else Finding.of(self._cycle()))

    def _is_decided(self) -> bool:
        return bool(self._refutation) or not self._unsolved

    # Reducing.

    def _add(self, stage: int, part: Part, owner: Part) -> None:
        heapq.heappush(self._queue, _Job(stage, part.graph.size, next(self._tickets), part, owner))

    def _reduce(self, job: _Job) -> None:
        if job.owner not in self._unsolved:
            return
        if job.stage == _CHEAP:
            self._reduce_cheaply(job)
        else:
            self._reduce_more(job)
        spend(_JOB_TICKS + _JOB_TICKS_AN_EDGE * job.size)

    def _reduce_cheaply(self, job: _Job) -> None:
        """Forced edges and cuts of two edges. A part that has neither goes to the quick engines."""
        part, can_split = job.part, False
        if part.graph.order > _FEWEST:
            split = force_edges(part)
            if not split:
                tree = depth_first(adjacency(underlying(part.graph)))
                can_split = separator(tree) is None
                split = split_at_two_edges(part, tree) if can_split else None
            if split:
                self._take(job, split)
                return
        if part is not self._whole:  # That has its own race.
            if found := (try_quickly(part.graph, _title(part))):
                self._settle(job, found)
                return
            self._hard.append(job)
        if can_split:
            self._add(_COSTLY, part, job.owner)

    def _reduce_more(self, job: _Job) -> None:
        """Cuts of two vertices, or else twins, or else cuts of three edges."""
        self._start_races(exact_only=True)
        split = split_at_two_vertices(job.part)
        split = split or contract_twins(job.part) or (split_at_three_edges(job.part))
        if split and job.owner in self._unsolved:
            self._take(job, split)

    def _take(self, job: _Job, split: Split) -> None:
        """Queue the parts of a split. Those of an exact one take the place of their parent."""
        parent = job.part
        largest = max((part.graph.order for part in split.parts), default=0)
        message = "%s: %s leave %d part(s) of up to %d vertices"
        _log.info(message, _title(parent), split.rule, len(split.parts), largest)
        if not split.is_exact:
            for part in split.parts:
                if _FEWEST <= part.graph.order < parent.graph.order:
                    self._add(_CHEAP, part, job.owner)
            return
        self._forget(parent)
        if parent is job.owner:
            self._unsolved.remove(parent)
            self._unsolved.update(split.parts)
            self._edges.append(split.forced)
        for part in split.parts:
            self._add(_CHEAP, part, part if parent is job.owner else job.owner)

    # Deciding the parts.

    def _start_races(self, *, exact_only: bool) -> bool:
        """Race the whole table on the smallest hard parts. Return whether any race is on."""
        self._hard = sorted(job for job in self._hard if job.owner in self._unsolved)
        for is_exact in (True,) if exact_only else (True, False):
            racing = [
                job for job, _ in self._racing.values() if (job.part is job.owner) == is_exact
            ]
            waiting = [job for job in self._hard if (job.part is job.owner) == is_exact]
            for job in waiting[: _MOST_RACING - len(racing)]:
                self._hard.remove(job)
                entries = enter_all(self._race, job.part.graph, _title(job.part), is_exact)
                self._racing[job.part] = job, entries
        return bool(self._racing)

    def _hear(self, event: Event) -> None:
        for job, entries in list(self._racing.values()):
            for entry in (each for each in entries if each.runner is event.runner):
                entry.hear(event.item)
                if event.item and event.item.has_proof:
                    self._settle(job, event.item)
                elif event.item:
                    dismiss_finders(entries)
                elif all(each.runner.ended for each in entries):
                    self._forget(job.part)

    def _settle(self, job: _Job, found: Finding) -> None:
        """Take a part's cycle or refutation."""
        self._forget(job.part)
        if found.refutation:
            self._refutation = Finding(
                Verdict.NON_HAMILTONIAN, job.part.refutation(found.refutation)
            )
        elif found.cycle and job.part in self._unsolved:
            self._unsolved.remove(job.part)
            self._edges.append(job.part.edges_of(found.cycle))
            for other, _ in list(self._racing.values()):
                if other.owner is job.part:
                    self._forget(other.part)

    def _forget(self, part: Part) -> None:
        """End all work on a part."""
        self._hard = [job for job in self._hard if job.part is not part]
        if part in self._racing:
            for entry in self._racing.pop(part)[1]:
                entry.cancel()

    def _cycle(self) -> list[int]:
        graph, used = self._whole.graph, np.unique(np.concatenate(self._edges))
        return edges_to_cycle(graph.edges[used[used != NO_EDGE]], directed=graph.directed)


def _title(part: Part) -> str:
    kind = "a part" if part.parent else "the graph"
    return f"{kind} with {part.graph.order:,} vertices and {part.graph.size:,} edges"
