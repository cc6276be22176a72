"""What all experiments share."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from certify.asking.decide import is_hamiltonian
from wca.base.errors import InputError
from wca.closure.close import close
from wca.closure.result import Closure, Outcome
from wca.graphs import families
from wca.graphs.graph import Graph
from wca.jit.kernel import machine_code_only

Row = dict[str, Any]
# The end of the name of a column that is about a run without the search for witnesses.
WITHOUT_WITNESSES = "_without_witnesses"
_REPEAT_BELOW = 1.0  # Seconds. In a longer run, the loading of kernels hardly shows.


@dataclass(frozen=True, kw_only=True)
class Design:
    """What the user chose. None leaves it to the experiment; `time_limit` is for each run."""

    count: int | None = None
    order: int | None = None
    seed: int = 0
    depth: int = 2
    time_limit: float = 600.0
    jobs: int | None = None
    only: Sequence[str] = ()
    graphs: Mapping[str, Graph] = field(default_factory=dict)

    @property
    def brief_limit(self) -> float:
        """For the runs that serve as a comparison, of which many are expected not to end."""
        return self.time_limit / 10

    def close(
        self,
        graph: Graph,
        depth: int | None = None,
        engine: str = "boolean",
        *,
        record: bool = False,
        no_witnesses: bool = False,
    ) -> Closure:
        depth = self.depth if depth is None else depth
        closure = close(
            graph,
            depth=depth,
            engine=engine,
            record=record,
            no_witnesses=no_witnesses,
            time_limit=self.time_limit,
            jobs=self.jobs,
        )
        if closure.outcome is Outcome.SKIPPED:
            raise InputError(str(closure.reason))
        return closure

    def close_for_timing(self, graph: Graph) -> Closure:
        """Close a graph, with no loading of kernels in its seconds.

        Loading takes far longer than a small graph does, and would flatten a fitted exponent. So a
        short run is made twice, and the second counts.
        """
        with machine_code_only():
            closure = self.close(graph)
            return self.close(graph) if closure.seconds < _REPEAT_BELOW else closure

    def least_depth(self, graph: Graph, engine: str = "boolean") -> tuple[int, Closure]:
        """The first depth that does not leave a graph undecided, or else the last."""
        for depth in range(self.depth + 1):
            if (closure := self.close(graph, depth, engine)).outcome is not Outcome.UNDECIDED:
                break
        return depth, closure

    def hamiltonian_cubic(self, order: int) -> Iterator[Graph]:
        """Random ones, three unless the user chose a count."""
        graphs = (families.regular(3, order, seed) for seed in itertools.count(self.seed))
        return itertools.islice(filter(is_hamiltonian, graphs), self.count or 3)

    def seeds(self, default: int) -> range:
        return range(self.seed, self.seed + (self.count or default))


def facts(closure: Closure) -> Row:
    seconds = round(closure.seconds, 5)
    return {"outcome": closure.outcome.value, "depth": closure.depth, "seconds": seconds}
