"""`filter`: blocks of lines in, the wanted lines out."""

from __future__ import annotations

import threading
from dataclasses import dataclass, field

import numpy as np

from certify.batch.blocks import Block
from certify.engines.backtrack.search import LEVEL_BYTES, LEVEL_ROWS, MAX_LEVELS, NO, OPEN, YES
from certify.engines.backtrack.sift import WRONG, Workspace, sift
from wca.base.errors import InputError
from wca.base.rows import matrices

# Backtracking gets a few hundredths of a second. Then the provers of `decide` take over.
_STEPS = 300_000
_SKIPPED = 4
_local = threading.local()


@dataclass(frozen=True, kw_only=True)
class Sieve:
    keep_hamiltonian: bool
    check: bool
    time_limit: float | None


@dataclass
class Sifted:
    """What became of a block. `faults` are lines on which two engines disagree."""

    header: bytes  # What must stand before its records, in a binary stream.
    kept: bytes = b""
    open_line: int | None = None  # A sparse6 line without an end. A cut does not always show.
    hamiltonian: int = 0
    non_hamiltonian: int = 0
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
    lengths = np.diff(ends, prepend=-1)
    verdicts, hints = (
        np.zeros(len(ends), np.uint8),
        np.zeros((len(ends), 4 * sieve.check), np.uint32),
    )
    sift(text, ends, _workspace(), verdicts, hints, _STEPS, block.kind)
    for k in np.flatnonzero((verdicts >= OPEN) | ((verdicts == NO) & sieve.check)).tolist():
        line = data[ends[k] + 1 - lengths[k] : ends[k] + 1]
        hint = int.from_bytes(hints[k].tobytes(), "little")
        verdicts[k] = _settle(sieve, block, k, line, int(verdicts[k]), hint, result)
    result.hamiltonian, result.non_hamiltonian = (int((verdicts == v).sum()) for v in (YES, NO))
    wanted = verdicts == (YES if sieve.keep_hamiltonian else NO)
    result.kept = text[np.repeat(wanted, lengths)].tobytes() if wanted.any() else b""
    return result


def _settle(
    sieve: Sieve, block: Block, k: int, line: bytes, claim: int, hint: int, result: Sifted
) -> int:
    """Check the kernel's "no", or decide what it left open, from the line read afresh."""
    from certify.batch.refuting import refute
    from certify.pipeline.decide import decide_with
    from certify.pipeline.settings import Settings

    place = block.place(k)
    try:
        if not (graph := block.graph(line)):
            return _SKIPPED
    except InputError as error:
        result.errors.append((place, error.cause))
        return _SKIPPED
    if claim == NO and refute(graph, hint):
        return NO
    found = decide_with(graph, Settings(use_wca=False, time_limit=sieve.time_limit, jobs=1))
    if found.disagreement or claim == WRONG or (claim == NO and found.cycle):
        result.faults.append((place, found.disagreement or "backtracking gave a wrong answer"))
        return _SKIPPED
    if found.verdict == "unknown":
        result.unknown.append((place, line))
        return _SKIPPED
    return YES if found.cycle else NO


def _workspace() -> Workspace:
    if not hasattr(_local, "workspace"):
        # A matrix of side 128 has 2,048 bytes.
        rows = matrices(MAX_LEVELS * LEVEL_ROWS // 128 + 1, 128)
        mates = matrices(MAX_LEVELS * LEVEL_BYTES // 2048 + 1, 128)
        _local.workspace = matrices(1, 128), rows, mates, *np.zeros((2, 258), np.uint8)
    workspace: Workspace = _local.workspace
    return workspace
