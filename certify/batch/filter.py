"""`filter`: blocks of lines in, the wanted lines out."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from certify.answers.questions import LabelledQuestion
from certify.batch.blocks import Block
from certify.check.family import applies
from certify.check.question import Question
from certify.engines.sieve.branch import NO, OPEN, YES
from certify.engines.sieve.job import WIDE, WRONG, job_for
from certify.engines.sieve.memory import memory
from certify.engines.sieve.sift import gather, sift, sift_wide
from wca.base.context import Context
from wca.base.errors import InputError
from wca.base.ranges import Range
from wca.graphs.graph import Graph

_SKIPPED = WIDE + 1
_MOST_LISTED = 1000  # To tell whether a graph has more cycles than this, they are counted.


@dataclass(frozen=True, kw_only=True)
class Sieve:
    """A graph's answer is yes or no, and `keep` is the one that is wanted.

    With a range, the answer is whether the graph has so many exceptions to the question's family;
    or, if it has none, so many cycles or paths.
    """

    question: LabelledQuestion = field(default_factory=LabelledQuestion)
    wanted: Range | None = None
    keep: bool = False
    check: bool = True
    time_limit: float | None = None


@dataclass
class Sifted:
    """What became of a block. `faults` are lines on which two engines disagree."""

    header: bytes  # What must stand before its records, in a binary stream.
    kept: bytes = b""
    open_line: int | None = None  # A sparse6 line without an end. A cut does not always show.
    yes: int = 0
    no: int = 0
    unknown: list[tuple[str, bytes]] = field(default_factory=list)
    errors: list[tuple[str, str]] = field(default_factory=list)
    faults: list[tuple[str, str]] = field(default_factory=list)


class Sifting:
    """The work on one block. Another thread may ask what has been done so far."""

    def __init__(self, sieve: Sieve, block: Block) -> None:
        self._sieve, self._block, self._data = sieve, block, block.data
        self._result = Sifted(header=block.code.header if block.code else b"")
        self._ends = block.ends
        self._verdicts: NDArray[np.uint8] | None = None  # Until the kernel has made its pass.

    def run(self) -> Sifted:
        block, sieve = self._block, self._sieve
        if not block.code and not self._data.endswith(b"\n"):
            self._result.open_line = block.first if self._data.startswith(b":") else None
            self._data += b"\n"
        text = np.frombuffer(self._data, np.uint8)
        ends = self._ends = np.flatnonzero(text == ord("\n")) if block.ends is None else block.ends
        question = Question(sieve.question.path, **sieve.question.claim())
        job = job_for(block.kind, question, sieve.wanted, sieve.check, sieve.time_limit)
        counts = np.zeros(len(ends), np.int64)
        verdicts = np.full(len(ends), WIDE, np.uint8)
        sift(text, ends, memory(), job, verdicts, counts)
        self._verdicts = verdicts
        if WIDE in verdicts:
            sift_wide(text, ends, memory(), job, verdicts, counts)
        for k in np.flatnonzero(verdicts >= OPEN).tolist():
            record = self._data[ends[k - 1] + 1 if k else 0 : ends[k] + 1]
            verdicts[k] = _settle(sieve, block, k, record, verdicts[k] == WRONG, self._result)
        return self._gathered(verdicts)

    def so_far(self) -> Sifted | None:
        """The result for the records that have been answered, if the work has begun here."""
        return None if self._verdicts is None else self._gathered(self._verdicts.copy())

    def _gathered(self, verdicts: NDArray[np.uint8]) -> Sifted:
        assert self._ends is not None
        yes, no = (int(np.count_nonzero(verdicts == v)) for v in (YES, NO))
        text = np.frombuffer(self._data, np.uint8)
        kept = np.empty(len(text), np.uint8)
        length = gather(text, self._ends, verdicts, YES if self._sieve.keep else NO, kept)
        return replace(self._result, yes=yes, no=no, kept=kept[:length].tobytes())


def _settle(sieve: Sieve, block: Block, k: int, record: bytes, wrong: bool, result: Sifted) -> int:
    """Decide what the kernel left open, from the record read afresh."""
    place = block.place(k)
    try:
        if not (graph := block.graph(record)):
            return _SKIPPED
    except InputError as error:
        result.errors.append((place, error.cause))
        return _SKIPPED
    answer, fault = _by_the_engines(sieve, graph)
    if fault or wrong:
        result.faults.append((place, fault or "the checker rejects backtracking's answer"))
    elif answer is None:
        result.unknown.append((place, record))
    else:
        return YES if answer else NO
    return _SKIPPED


def _by_the_engines(sieve: Sieve, graph: Graph) -> tuple[bool | None, str | None]:
    """The answer, if there is one in time; and any disagreement."""
    from certify.answers.result import answer_in
    from certify.asking.decide import decide_with
    from certify.counts.counting import count_up_to
    from certify.pipeline.settings import Settings

    asked, wanted, limit = sieve.question, sieve.wanted, sieve.time_limit
    if wanted and not asked.each:
        with Context(time_limit=limit, cores=1):
            listed = wanted.enough if wanted.enough <= _MOST_LISTED else None
            counted = count_up_to(graph, asked.pose(graph), sieve.check, listed)
        is_known = counted.count is not None or counted.at_least >= wanted.enough
        return counted.at_least in wanted if is_known else None, None
    settings = Settings(labelled_question=asked, use_wca=False, time_limit=limit, jobs=1)
    found = decide_with(graph, settings)
    if wanted and found.exceptions is not None:
        is_wanted = len(found.exceptions) in wanted and applies(graph, found._question)
        return is_wanted, found.disagreement
    return answer_in(found.to_json()), found.disagreement
