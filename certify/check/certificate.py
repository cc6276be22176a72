"""Read a certificate and check it. docs/certificates.md specifies the format."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import IO, Any

from certify.check.basics import Malformed, Rejected, Tick
from certify.check.cycle import check_cycle
from certify.check.elimination import check_elimination
from certify.check.formula import Clause, Formula
from certify.check.lrat import check_proof
from certify.check.obstruction import check_obstruction
from wca.graph import Graph

FORMAT, VERSION = "wca-certificate", 1
# A line may hold this many bytes, and this many more for each vertex.
MAX_LINE, MAX_LINE_A_VERTEX = 16 << 20, 32

_COMMON = {"format", "version", "graph", "kind"}
_KEYS = {
    "cycle": {"vertices"},
    "obstruction": {"argument", "vertices"},
    "elimination": {"vertices"},
    "lrat": {"parity", "cuts"},
}


@dataclass(frozen=True)
class Proved:
    """What a certificate proves: that the graph has this cycle, or with None that it has none."""

    kind: str
    cycle: list[int] | None
    reason: str


class Reader:
    """The lines of an untrusted file."""

    def __init__(self, stream: IO[bytes], graph: Graph) -> None:
        self.number = 0
        self._stream = stream
        self._limit = MAX_LINE + MAX_LINE_A_VERTEX * graph.order

    def __iter__(self) -> Reader:
        return self

    def __next__(self) -> bytes:
        line = self._stream.readline(self._limit + 1)
        if not line:
            raise StopIteration
        self.number += 1
        if len(line) > self._limit:
            raise Malformed(f"the line is longer than the limit of {self._limit:,} bytes")
        return line


def check(graph: Graph, stream: IO[bytes], tick: Tick = lambda: None) -> Proved:
    """Return what the certificate proves about the graph, or raise `Rejected`."""
    lines = Reader(stream, graph)
    try:
        proved = _check_kind(graph, read_header(graph, lines), lines, tick)
        if next(lines, b"").strip() or next(lines, b""):
            raise Malformed("there is more after the end of the certificate")
    except Rejected as error:
        raise type(error)(f"line {max(lines.number, 1)}: {error}") from None
    return proved


def _check_kind(graph: Graph, header: dict[str, Any], lines: Reader, tick: Tick) -> Proved:
    kind = header["kind"]
    if kind == "lrat":
        lemmas = check_proof(clauses(graph, header, lines), lines, tick)
        proof = f"an LRAT proof of {lemmas:,} lemma(s)"
        return Proved(
            kind, None, f"{proof} refutes the degree constraints and {header['cuts']:,} cut(s)"
        )
    vertices = header["vertices"]
    if type(vertices) is not list or any(type(v) is not int for v in vertices):
        raise Malformed("'vertices' must be a list of whole numbers")
    if kind == "obstruction":
        return Proved(kind, None, check_obstruction(graph, header["argument"], vertices))
    if kind == "elimination":
        return Proved(kind, None, check_elimination(graph, vertices, tick))
    check_cycle(graph, vertices)
    return Proved(kind, vertices, "the cycle visits each vertex once, along edges of the graph")


def read_header(graph: Graph, lines: Reader) -> dict[str, Any]:
    line = next(lines, b"")
    try:
        header = json.loads(line)
    except (ValueError, RecursionError):
        raise Malformed("the header is not JSON: it may be truncated") from None
    if type(header) is not dict or header.get("format") != FORMAT:
        raise Malformed("this is not a wca-certify certificate")
    if type(header.get("version")) is not int or header["version"] != VERSION:
        raise Malformed("this release cannot read the certificate's version")
    kind = header.get("kind")
    if type(kind) is not str or kind not in _KEYS or set(header) != _COMMON | _KEYS[kind]:
        raise Malformed("the header has an unknown kind, or the wrong keys for its kind")
    # A courtesy only: every check below reads the graph itself.
    if header["graph"] != graph.identity():
        raise Rejected("the certificate is for another graph, or another numbering of it")
    return header


def clauses(graph: Graph, header: dict[str, Any], lines: Reader) -> Iterator[Clause]:
    """The formula of an LRAT certificate. It takes the lines of the cuts from `lines`."""
    if type(header["parity"]) is not bool or type(header["cuts"]) is not int or header["cuts"] < 0:
        raise Malformed("'parity' must be true or false, and 'cuts' a count")
    formula = Formula(graph, header["parity"])
    cuts = (formula.cut(_vertex_set(next(lines, b"end"))) for _ in range(header["cuts"]))
    return chain(formula.base(), chain.from_iterable(cuts))


def _vertex_set(line: bytes) -> list[int]:
    fields = line.split()
    if not all(field.isdigit() and len(field) < 12 for field in fields):
        raise Malformed("expected the vertices of a cut set")
    return list(map(int, fields))
