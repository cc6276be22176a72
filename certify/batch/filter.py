"""`filter`: blocks of lines in, the wanted lines out."""

from __future__ import annotations

from collections.abc import Callable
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
from wca.base.context import Context, Stopped
from wca.base.errors import InputError
from wca.base.ranges import Range
from wca.graphs.graph import Graph

_SKIPPED = WIDE + 1
_MOST_LISTED = 1000  # To tell whether a graph has more cycles than this, they are counted first.

# The answer, if there is one in time; and any disagreement.
_Answer = tuple[bool | None, str | None]


@dataclass(frozen=True)
class LeftOpen:
    """Asks whether a graph has no cycle, and yet the WCA does not close it at this depth."""

    depth: int
    every_anchor: bool


@dataclass(frozen=True, kw_only=True)
class Sieve:
    """A graph's answer is yes or no, and `keep` is the one that is wanted.

    With a range, the answer is whether the graph has so many exceptions to the question's family;
    or, if it has none, so many cycles or paths.
    """

    question: LabelledQuestion = field(default_factory=LabelledQuestion)
    wanted: Range | None = None
    left_open: LeftOpen | None = None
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


class Pass:
    """The kernel's work on a block. Its own `block` knows where each record ends."""

    def __init__(self, sieve: Sieve, block: Block) -> None:
        data = block.data if block.code or block.data.endswith(b"\n") else block.data + b"\n"
        self.text = np.frombuffer(data, np.uint8)
        self.ends = np.flatnonzero(self.text == ord("\n")) if block.ends is None else block.ends
        self.block = replace(block, data=data, ends=self.ends)
        self.verdicts = np.full(len(self.ends), WIDE, np.uint8)
        self.counts = np.zeros(len(self.ends), np.int64)
        self.has_verdicts = False  # Until then, the kernel may yet undo what it has written.
        question = Question(sieve.question.path, **sieve.question.claim())
        self._job = job_for(block.kind, question, sieve.wanted, sieve.check, sieve.time_limit)

    def run(self) -> None:
        arguments = self.text, self.ends, memory(), self._job, self.verdicts, self.counts
        sift(*arguments)
        self.has_verdicts = True
        if WIDE in self.verdicts:
            sift_wide(*arguments)


class Sifting:
    """The work on one block. Another thread may ask what has been done so far."""

    def __init__(self, sieve: Sieve, block: Block) -> None:
        self._sieve, self._block = sieve, block
        self._result = Sifted(header=block.code.header if block.code else b"")
        self._pass: Pass | None = None
        self._of_the_wca: NDArray[np.uint8] | None = None  # In place of the pass's verdicts.

    def run(self) -> Sifted:
        block, sieve = self._block, self._sieve
        if not block.code and block.data.startswith(b":") and not block.data.endswith(b"\n"):
            self._result.open_line = block.first
        done = self._pass = Pass(sieve, block)
        done.run()
        for k in np.flatnonzero(done.verdicts >= OPEN).tolist():
            ask = _after_a_rejection if done.verdicts[k] == WRONG else _by_the_engines
            done.verdicts[k] = _settle(ask, sieve, done.block, k, self._result)
        if not sieve.left_open:
            return self._gathered(done, done.verdicts)
        # A graph with a cycle is no failure of the WCA. The others have no answer yet.
        answers = self._of_the_wca = np.where(done.verdicts == YES, NO, _SKIPPED).astype(np.uint8)
        for k in np.flatnonzero(done.verdicts == NO).tolist():
            answers[k] = _settle(_by_the_wca, sieve, done.block, k, self._result)
        return self._gathered(done, answers)

    def so_far(self) -> Sifted | None:
        """The result for the records that have been answered, if the work has begun here."""
        if self._pass is None or not self._pass.has_verdicts:
            return None
        verdicts = self._of_the_wca if self._sieve.left_open else self._pass.verdicts
        return None if verdicts is None else self._gathered(self._pass, verdicts.copy())

    def _gathered(self, done: Pass, verdicts: NDArray[np.uint8]) -> Sifted:
        yes, no = (int(np.count_nonzero(verdicts == v)) for v in (YES, NO))
        kept = np.empty(len(done.text), np.uint8)
        length = gather(done.text, done.ends, verdicts, YES if self._sieve.keep else NO, kept)
        return replace(self._result, yes=yes, no=no, kept=kept[:length].tobytes())


def _settle(
    ask: Callable[[Sieve, Graph], _Answer], sieve: Sieve, block: Block, k: int, result: Sifted
) -> int:
    """Answer what the kernel has not, from the record read afresh."""
    place, record = block.place(k), block.record(k)
    try:
        if not (graph := block.graph(record)):
            return _SKIPPED
        answer, fault = ask(sieve, graph)
    except InputError as error:
        result.errors.append((place, error.cause))
        return _SKIPPED
    if fault:
        result.faults.append((place, fault))
    elif answer is None:
        result.unknown.append((place, record))
    else:
        return YES if answer else NO
    return _SKIPPED


def _by_the_wca(sieve: Sieve, graph: Graph) -> _Answer:
    """Whether the WCA leaves open a graph that has no cycle."""
    from certify.exclusions.failures import is_left_open
    from certify.runtime.race import EngineError

    asked = sieve.left_open
    assert asked
    try:
        with Context(time_limit=sieve.time_limit, cores=1):
            return is_left_open(graph, asked.depth, every_anchor=asked.every_anchor), None
    except Stopped:
        return None, None
    except EngineError as error:
        return None, str(error)


def _after_a_rejection(sieve: Sieve, graph: Graph) -> _Answer:
    """The engines may say more about the fault."""
    _, fault = _by_the_engines(sieve, graph)
    return None, fault or "the checker rejects backtracking's answer"


def _by_the_engines(sieve: Sieve, graph: Graph) -> _Answer:
    from certify.answers.result import answer_in
    from certify.asking.decide import decide_with
    from certify.pipeline.settings import Settings

    asked, wanted, limit = sieve.question, sieve.wanted, sieve.time_limit
    if wanted and not asked.each:
        with Context(time_limit=limit, cores=1):
            return _has_so_many(graph, asked.pose(graph), wanted, sieve.check), None
    settings = Settings(labelled_question=asked, use_wca=False, time_limit=limit, jobs=1)
    found = decide_with(graph, settings)
    if wanted and found.exceptions is not None:
        is_wanted = len(found.exceptions) in wanted and applies(graph, found._question)
        return is_wanted, found.disagreement
    return answer_in(found.to_json()), found.disagreement


def _has_so_many(graph: Graph, question: Question, wanted: Range, check: bool) -> bool | None:
    """It rests on a count, or on enough listed cycles. What a failed count has met is unchecked."""
    from certify.counts.counting import count_up_to, count_with

    if wanted.enough > _MOST_LISTED:
        counted = count_with(graph, question, check)
        if counted.count is not None:
            return counted.count in wanted
    listed = count_up_to(graph, question, check, wanted.enough)
    is_known = listed.count is not None or listed.at_least == wanted.enough
    return listed.at_least in wanted if is_known else None
