"""Count on a small graph of any density, by the checker's programme over subsets.

There is nothing to search for, so its certificate holds only the count.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from certify.answers.certificates import compose
from certify.check import subsets
from certify.check.machine import GIGABYTE, OutOfRoom
from certify.engines.tally import Estimate, Tally
from certify.runtime.checking import FastMachine
from wca.graphs.graph import Graph

_SECONDS_A_BYTE = 4e-9
_LOADING_SECONDS = 0.01


def estimate_counting(graph: Graph, to_beat: float) -> Iterator[Estimate]:
    seconds = _LOADING_SECONDS + _SECONDS_A_BYTE * subsets.bytes_needed(graph.order)
    tally = Tally("subsets", None, partial(compose, graph, "subsets"), partial(_with_room, graph))
    yield Estimate(seconds, tally)


@contextmanager
def _with_room(graph: Graph, machine: FastMachine) -> Iterator[FastMachine]:
    if (needed := subsets.bytes_needed(graph.order)) > machine.memory:
        raise OutOfRoom(f"a count over subsets needs --memory {needed / GIGABYTE + 0.05:.1f}")
    yield machine
