"""LRAT proofs from CaDiCaL: solve the final formula afresh with logging, then trim the log."""

from __future__ import annotations

import bisect
import tempfile
from collections.abc import Iterable
from itertools import chain
from typing import IO

import pysolvers
from pysat.solvers import Cadical195

from certify.answers.certificates import Certificate, compose
from certify.check.formula import MAX_CUTS, MAX_CUTS_A_VERTEX
from certify.solvers.cadical import Cadical, load, solve_in_slices
from wca.base.context import spend
from wca.graphs.graph import Graph

_SLICE_LINES, _SLICE_LEMMAS = 5000, 100
_LINE_TICKS, _LEMMA_TICKS = 1000, 30_000


def certificate_from(graph: Graph, refuted: Cadical) -> Certificate:
    """Prove what a search with lazy cuts has found: its own log would not verify."""
    if len(refuted.cuts) > MAX_CUTS + MAX_CUTS_A_VERTEX * graph.order:
        raise RuntimeError("its proof needs more cuts than the checker takes")
    proof = prove(refuted.clauses())
    cuts = (_line(cut) for cut in refuted.cuts)
    options = {"parity": refuted.formula.parity, "cuts": len(refuted.cuts)}
    return compose(graph, "lrat", chain(cuts, proof), **options)


def prove(clauses: Iterable[list[int]]) -> list[bytes]:
    """The lines of an LRAT proof that the clauses, numbered from 1, cannot all hold."""
    given = list(clauses)
    if [] in given:
        return [_line([len(given) + 1, 0, given.index([]) + 1, 0])]
    # The file has no name, so not even a kill can leave it behind.
    with tempfile.TemporaryFile() as log, Cadical195() as solver:
        solver.configure({"lrat": 1, "binary": 0})
        # PySAT's own way to a proof starts before these options can be set.
        solver.prfile = log
        stream = pysolvers.cadical195_tracepr(solver.cadical, log)
        load(solver, given)
        if solve_in_slices(solver):
            raise RuntimeError("a formula that was refuted has a model")
        pysolvers.flushpr(stream)
        log.seek(0)
        return _trim(log, len(given))


def _trim(log: IO[bytes], inputs: int) -> list[bytes]:
    """Keep the lemmas that the empty clause needs, and delete each after its last use."""
    places: dict[int, int] = {}
    place = 0
    for count, line in enumerate(log, 1):
        name, first, _ = line.split(b" ", 2)
        if first != b"d":
            places[int(name)] = place
            if first == b"0":
                break
        place += len(line)
        if count % _SLICE_LINES == 0:
            spend(_SLICE_LINES * _LINE_TICKS)
    else:
        raise RuntimeError("the solver's proof has no empty clause")

    # Lemmas derived during loading take ids between those of the inputs, which must be 1, 2, ...
    names = list(places)
    renamed: dict[int, int] = {names[-1]: inputs + len(names)}
    lines: list[bytes] = []
    for count, lemma in enumerate(reversed(names)):
        if lemma not in renamed:
            continue
        log.seek(places[lemma])
        body, _, tail = log.readline().partition(b" 0 ")
        hints = list(map(int, tail.split()[:-1]))
        fresh = [hint for hint in dict.fromkeys(hints) if hint not in renamed]
        for hint in fresh:
            before = bisect.bisect_left(names, hint)
            renamed[hint] = inputs + before + 1 if hint in places else hint - before
        if fresh and lines:
            lines.append(b"%d d " % renamed[lemma] + _line([*map(renamed.__getitem__, fresh), 0]))
        literals = b" ".join([b"%d" % renamed[lemma], *body.split()[1:], b"0 "])
        lines.append(literals + _line([*map(renamed.__getitem__, hints), 0]))
        if count % _SLICE_LEMMAS == 0:
            spend(_SLICE_LEMMAS * _LEMMA_TICKS)
    return lines[::-1]


def _line(numbers: Iterable[int]) -> bytes:
    return " ".join(map(str, numbers)).encode() + b"\n"
