"""`count --histogram` on a stream, by the kernel of `filter`."""

from __future__ import annotations

import io
from dataclasses import dataclass, field

import numpy as np

from certify.batch.blocks import Block
from certify.batch.filter import Pass, Sieve
from certify.batch.totals import Counts
from certify.batch.work import CountSettings
from certify.engines.sieve.branch import OPEN
from certify.engines.sieve.job import WRONG
from certify.runtime.race import EngineError
from wca.base.errors import InputError
from wca.base.files import PathLike
from wca.base.ranges import UNBOUNDED, Range
from wca.graphs.formats.common.draft import Draft
from wca.graphs.formats.common.source import located, open_binary, source_name
from wca.graphs.formats.declared import codes, graph6
from wca.graphs.formats.reading import scan_stream

_HEAD_BYTES = 1 << 16


@dataclass
class Tallied:
    """The counts of one block. An example's index is among the block's own graphs."""

    counts: Counts
    graphs: int = 0  # With the bad ones, which have an index too.
    errors: list[tuple[str, str]] = field(default_factory=list)  # Each one's place and cause.
    unknown: list[tuple[str, str]] = field(default_factory=list)  # Its place, and the reason.


def tally(settings: CountSettings, source: str, block: Block) -> Tallied:
    limit = min(settings.limit or UNBOUNDED, UNBOUNDED)
    below_the_limit = Range(0, limit - 1)
    sieve = Sieve(question=settings.labelled_question, wanted=below_the_limit, check=settings.check)
    done = Pass(sieve, block)
    done.run()
    block, result = done.block, Tallied(Counts(settings.limit))
    is_graph, examples = np.ones(len(done.verdicts), bool), dict[int, int]()
    for k in np.flatnonzero(done.verdicts >= OPEN).tolist():
        if done.verdicts[k] == WRONG:
            raise EngineError(f"{source}, {block.place(k)}: the checker rejects a count")
        try:
            graph = block.graph(block.record(k))
        except InputError as error:
            result.errors.append((block.place(k), error.cause))
            continue
        if graph is None:
            is_graph[k] = False
            continue
        counted = settings.run(graph)
        if counted.count is not None:
            result.counts.graphs_by_count[counted.count] += 1
            examples.setdefault(counted.count, k)
        elif counted.at_least == limit:
            result.counts.at_the_limit += 1
        else:
            result.counts.unknown += 1
            result.unknown.append((block.place(k), counted.reason))
    answered = np.flatnonzero(done.verdicts < OPEN)
    distinct = np.unique(done.counts[answered], return_index=True, return_counts=True)
    for count, first, graphs in zip(*(each.tolist() for each in distinct), strict=True):
        if count == limit:
            result.counts.at_the_limit += graphs
        else:
            result.counts.graphs_by_count[count] += graphs
            examples[count] = min(int(answered[first]), examples.get(count, UNBOUNDED))
    for count in (min(examples), max(examples)) if examples else ():
        index = int(is_graph[: examples[count]].sum())
        line = _line_of(block, examples[count])
        result.counts.consider({"count": count, "graph6": line, "source": source, "index": index})
    result.graphs = int(is_graph.sum())
    return result


def _line_of(block: Block, k: int) -> str:
    graph = block.graph(block.record(k))
    assert graph is not None
    return graph._graph6 or graph6.encode(graph)


def add_to(totals: Counts, tallied: Tallied, earlier: int) -> None:
    """Add a block that comes after so many graphs of its file."""
    own = tallied.counts
    totals.graphs_by_count += own.graphs_by_count
    totals.at_the_limit += own.at_the_limit
    totals.unknown += own.unknown
    for example in filter(None, (own.least, own.greatest)):
        totals.consider({**example, "index": earlier + example["index"]})


def is_stream(path: PathLike) -> bool:
    """Whether the start of a file shows it to be one that `blocks` takes. Nothing is consumed."""
    try:
        with located(source_name(path)), open_binary(path) as stream:
            head = stream.peek(_HEAD_BYTES)
            if not head or codes.Code("").headed(head):
                return True
            lines = io.BufferedReader(io.BytesIO(head[: head.rfind(b"\n") + 1]))
            first = next(scan_stream(lines), None)
    except InputError:
        return False
    return isinstance(first, Draft) and first.graph6 is not None and b"\n;" not in head
