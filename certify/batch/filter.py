"""`filter`: blocks of lines in, the wanted lines out."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from certify.engines.backtrack.search import LEVEL_BYTES, LEVEL_ROWS, MAX_LEVELS, NO, OPEN, YES
from certify.engines.backtrack.sift import WRONG, Workspace, sift
from wca.base.errors import InputError
from wca.base.files import PathLike
from wca.base.rows import matrices
from wca.graphs.formats import graph6
from wca.graphs.formats.limits import MAX_LINE
from wca.graphs.formats.source import as_utf8, located, open_binary, source_name
from wca.graphs.graph import Graph

# Backtracking gets a few hundredths of a second. Then the provers of `decide` take over.
_STEPS = 300_000
_SKIPPED = 4
_local = threading.local()

Block = tuple[int, bytes]  # The number of its first line, and whole lines or the unended last.


@dataclass(frozen=True, kw_only=True)
class Sieve:
    keep_hamiltonian: bool
    check: bool
    time_limit: float | None


@dataclass
class Sifted:
    """What became of a block. `faults` are lines on which two engines disagree."""

    kept: bytes = b""
    open_line: int | None = None  # A sparse6 line without an end. A cut does not always show.
    hamiltonian: int = 0
    non_hamiltonian: int = 0
    unknown: list[tuple[int, bytes]] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)
    faults: list[tuple[int, str]] = field(default_factory=list)


def blocks(path: PathLike) -> Iterator[Block]:
    with located(source_name(path)), open_binary(path) as raw:
        number, held = 1, bytearray()
        for data in as_utf8(raw):
            if b"\n" not in data and b"\r" in data[:-1]:  # Carriage returns alone end the lines.
                data = data.replace(b"\r", b"\n")
            held += data
            if (end := data.rfind(b"\n")) >= 0:
                end += len(held) - len(data) + 1
                yield number, bytes(held[:end])
                number += data.count(b"\n")
                del held[:end]
            elif len(held) > MAX_LINE:
                raise InputError(f"a line exceeds the limit of {MAX_LINE >> 20} MiB", line=number)
        if held:
            yield number, bytes(held)


def sift_block(sieve: Sieve, block: Block) -> Sifted:
    first, data = block
    result = Sifted()
    if not data.endswith(b"\n"):
        result.open_line = first if data.startswith(b":") else None
        data += b"\n"
    text = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero(text == 10)
    lengths = np.diff(ends, prepend=-1)
    verdicts, hints = (
        np.zeros(len(ends), np.uint8),
        np.zeros((len(ends), 4 * sieve.check), np.uint32),
    )
    sift(text, ends, _workspace(), verdicts, hints, _STEPS)
    for k in np.flatnonzero((verdicts >= OPEN) | ((verdicts == NO) & sieve.check)).tolist():
        line = data[ends[k] + 1 - lengths[k] : ends[k] + 1]
        hint = int.from_bytes(hints[k].tobytes(), "little")
        verdicts[k] = _settle(sieve, first + k, line, int(verdicts[k]), hint, result)
    result.hamiltonian, result.non_hamiltonian = (int((verdicts == v).sum()) for v in (YES, NO))
    wanted = verdicts == (YES if sieve.keep_hamiltonian else NO)
    result.kept = text[np.repeat(wanted, lengths)].tobytes() if wanted.any() else b""
    return result


def _settle(sieve: Sieve, number: int, line: bytes, claim: int, hint: int, result: Sifted) -> int:
    """Check the kernel's "no", or decide what it left open, from the line read afresh."""
    from certify.batch.refuting import refute
    from certify.pipeline.decide import decide_with
    from certify.pipeline.settings import Settings

    text = graph6.strip(line.decode("utf-8-sig", "replace").rstrip("\x1a\r\n"))
    if not text or text.startswith("#"):
        return _SKIPPED
    try:
        if text.startswith(";"):
            raise InputError("an incremental sparse6 line cannot be copied on its own", line=number)
        draft = graph6.decode(text, number)
    except InputError as error:
        result.errors.append(error)
        return _SKIPPED
    graph = Graph(draft.labels, np.asarray(draft.ends), draft.directed)
    if claim == NO and refute(graph, hint):
        return NO
    found = decide_with(graph, Settings(use_wca=False, time_limit=sieve.time_limit, jobs=1))
    if found.disagreement or claim == WRONG or (claim == NO and found.cycle):
        result.faults.append((number, found.disagreement or "backtracking gave a wrong answer"))
        return _SKIPPED
    if found.verdict == "unknown":
        result.unknown.append((number, line))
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
