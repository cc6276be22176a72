"""`filter`: blocks of lines in, the wanted lines out."""

from __future__ import annotations

import functools
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from certify.batch.blocks import Block
from certify.engines.backtrack.branch import NO, OPEN, YES
from certify.engines.backtrack.lines import graph6_table
from certify.engines.backtrack.memory import memory
from certify.engines.backtrack.sift import (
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
    """`question` has the keywords of a `Wish`. `keep` is the answer to it that is wanted."""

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


def sift_block(sieve: Sieve, block: Block) -> Sifted:
    data, result = block.data, Sifted(header=block.code.header if block.code else b"")
    if not block.code and not data.endswith(b"\n"):
        result.open_line = block.first if data.startswith(b":") else None
        data += b"\n"
    text = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero(text == 10) if block.ends is None else block.ends
    asked = {key for key, value in sieve.question.items() if value}
    family = PAIRS if "hamilton_connected" in asked else DELETIONS if asked - {"path"} else ALONE
    job = Job(block.kind, bool(asked - {"hypohamiltonian"}), family, sieve.check, _table())
    verdicts = np.full(len(ends), WIDE, np.uint8)
    sift(text, ends, memory(), job, verdicts)
    if WIDE in verdicts:
        sift_wide(text, ends, memory(), job, verdicts)
    for k in np.flatnonzero(verdicts >= OPEN).tolist():
        record = data[ends[k - 1] + 1 if k else 0 : ends[k] + 1]
        verdicts[k] = _settle(sieve, block, k, record, verdicts[k] == WRONG, result)
    result.yes, result.no = (int(np.count_nonzero(verdicts == v)) for v in (YES, NO))
    kept = np.empty(len(text), np.uint8)
    result.kept = kept[: gather(text, ends, verdicts, YES if sieve.keep else NO, kept)].tobytes()
    return result


def _settle(sieve: Sieve, block: Block, k: int, record: bytes, wrong: bool, result: Sifted) -> int:
    """Decide what the kernel left open, from the record read afresh."""
    place = block.place(k)
    try:
        if not (graph := block.graph(record)):
            return _SKIPPED
    except InputError as error:
        result.errors.append((place, error.cause))
        return _SKIPPED
    from certify.answers.questions import Wish
    from certify.answers.result import answer_in
    from certify.pipeline.decide import decide_with
    from certify.pipeline.settings import Settings

    settings = Settings(
        wish=Wish(**sieve.question), use_wca=False, time_limit=sieve.time_limit, jobs=1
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
