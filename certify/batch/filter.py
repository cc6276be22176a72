"""`filter`: blocks of lines in, the wanted lines out."""

from __future__ import annotations

import functools
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.batch.blocks import Block
from certify.engines.sieve.branch import NO, OPEN, YES
from certify.engines.sieve.lines import graph6_table
from certify.engines.sieve.memory import memory
from certify.engines.sieve.sift import (
    ALONE,
    DELETIONS,
    PAIRS,
    WIDE,
    WRONG,
    Job,
    gather,
    sift,
    sift_wide,
)
from wca.base.errors import InputError

_SKIPPED = WIDE + 1
_table = functools.cache(graph6_table)


@dataclass(frozen=True, kw_only=True)
class Sieve:
    """`question` has the keywords of a `LabelledQuestion`, and `keep` the answer that is wanted."""

    question: dict[str, Any]
    keep: bool
    check: bool
    time_limit: float | None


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
        asked = {key for key, value in sieve.question.items() if value}
        family = (
            PAIRS if "hamilton_connected" in asked else DELETIONS if asked - {"path"} else ALONE
        )
        job = Job(block.kind, bool(asked - {"hypohamiltonian"}), family, sieve.check, _table())
        verdicts = np.full(len(ends), WIDE, np.uint8)
        sift(text, ends, memory(), job, verdicts)
        self._verdicts = verdicts
        if WIDE in verdicts:
            sift_wide(text, ends, memory(), job, verdicts)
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
    from certify.answers.questions import LabelledQuestion
    from certify.answers.result import answer_in
    from certify.asking.decide import decide_with
    from certify.pipeline.settings import Settings

    settings = Settings(
        labelled_question=LabelledQuestion.of(**{k: v for k, v in sieve.question.items() if v}),
        use_wca=False,
        time_limit=sieve.time_limit,
        jobs=1,
    )
    found = decide_with(graph, settings)
    if found.disagreement or wrong:
        result.faults.append(
            (place, found.disagreement or "the checker rejects backtracking's answer")
        )
    elif (answer := answer_in(found.to_json())) is None:
        result.unknown.append((place, record))
    else:
        return YES if answer else NO
    return _SKIPPED
