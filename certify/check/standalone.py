"""Check a bundle: each line of `claim.txt` must be just what its certificate proves."""

from __future__ import annotations

import gzip
import json
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple, cast

from certify.check.basics import Malformed, Rejected, counted, excerpt
from certify.check.certificate import check
from certify.check.graph import Graph
from certify.check.machine import DEFAULT_MEMORY, GIGABYTE, Machine
from certify.check.plain_graph import PlainGraph, read_graphs
from certify.check.proved import Proved
from certify.check.question import stored
from certify.check.reasons import MOST_NAMED
from certify.check.statement import member_words, statement

GRAPHS, CLAIMS = "graph.txt", "claim.txt"
HOLDS, FAILS, BAD_INPUT, INTERRUPTED, CLOSED_PIPE = 0, 1, 2, 130, 141
_USAGE = "the only option is --memory GB"
_CLAIM = re.compile(r"graph ([0-9]{1,9}), by ((?:[\w-]+/)?[\w.-]+): (.+)", re.ASCII)


class ClaimLine(NamedTuple):
    line: int
    graph: int  # Its place in the file, from 0.
    certificate: str
    words: str


def claim_words(graph: Graph, proved: Proved) -> str:
    """All that is proved, on one line."""
    kind, link = ("digraph", "arc") if graph.directed else ("graph", "edge")
    vertices = "1 vertex" if graph.order == 1 else f"{graph.order:,} vertices"
    words = f"{statement(graph, proved)} (a {kind} with {vertices} and {counted(graph.size, link)})"
    asked = proved.question
    if max(map(len, (asked.require, asked.forbid, asked.without))) > MOST_NAMED:
        words += f"; the whole question is {json.dumps(stored(asked))}"
    if asked.each and asked.path:
        words += "; the family asks for paths"
    if proved.exceptions:
        members = (member_words(graph, asked, each) for each in proved.exceptions)
        words += f"; no for {', '.join(members)}"
    return words


def main(folder: str, arguments: list[str]) -> int:
    """Check the bundle in this folder, and return the exit code."""
    if arguments in (["-h"], ["--help"]):
        print(f"{__doc__}\nIt ends with exit code 0 if so; {_USAGE}.")
        return HOLDS
    try:
        return _check_bundle(folder, Machine(_memory(arguments)))
    except Rejected as error:
        return _failure(error)
    except MemoryError:
        return _failure(Malformed("out of memory"))
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return CLOSED_PIPE


def _memory(arguments: list[str]) -> int:
    if not arguments:
        return DEFAULT_MEMORY
    if not (given := re.fullmatch(r"--memory[ =]([0-9]{1,9}(\.[0-9]+)?)", " ".join(arguments))):
        raise Malformed(_USAGE)
    return int(float(given[1]) * GIGABYTE)


def _check_bundle(folder: str, machine: Machine) -> int:
    with _reading(folder, GRAPHS) as stream:
        graphs = list(read_graphs(_text_lines(stream)))
    with _reading(folder, CLAIMS) as stream:
        claims = read_claims(stream)
        _check_coverage(claims, len(graphs))
    codes = [_check_claim(folder, claim, graphs[claim.graph], machine) for claim in claims]
    if len(claims) > 1:
        print(f"{codes.count(HOLDS):,} of {len(claims):,} claims verified", flush=True)
    return min(set(codes) - {HOLDS}, default=HOLDS)  # A failure counts before bad input.


def read_claims(stream: IO[bytes]) -> list[ClaimLine]:
    claims = []
    for number, text in enumerate(_text_lines(stream), 1):
        if text and not text.startswith("#"):
            if not (parts := _CLAIM.fullmatch(text)):
                raise Malformed(f"line {number}: expected a claim, found {excerpt(text)}")
            claims.append(ClaimLine(number, int(parts[1]), parts[2], parts[3]))
    return claims


def _check_coverage(claims: list[ClaimLine], graphs: int) -> None:
    """Each claim must have its graph, and each graph a claim."""
    for claim in claims:
        if claim.graph >= graphs:
            raise Malformed(f"line {claim.line}: {GRAPHS} has no graph {claim.graph}")
    if unclaimed := set(range(graphs)) - {claim.graph for claim in claims}:
        raise Rejected(f"nothing is claimed of graph {min(unclaimed)}")


def _check_claim(folder: str, claim: ClaimLine, graph: PlainGraph, machine: Machine) -> int:
    try:
        with _reading(folder, claim.certificate) as stream:
            proved = check(graph, stream, machine=machine)
        if (words := claim_words(graph, proved)) != claim.words:
            where = f"{CLAIMS}: line {claim.line}"
            raise Rejected(f"{where}: {claim.certificate} proves something else: {words}")
    except Rejected as error:
        return _failure(error)
    print(f"graph {claim.graph}: VERIFIED {words}\n  {proved.reason}", flush=True)
    return HOLDS


@contextmanager
def _reading(folder: str, name: str) -> Iterator[IO[bytes]]:
    """Open a file of the bundle. Whatever goes wrong while it is read gets its name."""
    opener = gzip.open if name.endswith(".gz") else open
    try:
        with opener(os.path.join(folder, name), "rb") as file:
            yield cast(IO[bytes], file)
    except Rejected as error:
        raise type(error)(f"{name}: {error}") from None
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise Malformed(f"{name}: the compressed data is truncated or damaged") from None
    except OSError as error:
        raise Malformed(f"{name}: {str(error.strerror).lower()}") from None
    except ModuleNotFoundError as error:
        raise Malformed(f"{name}: it needs {error.name}, which this bundle lacks") from None


def _text_lines(stream: IO[bytes]) -> list[str]:
    # `str.splitlines` would also break at characters that an editor shows within a comment.
    lines = stream.read().removeprefix("\N{BYTE ORDER MARK}".encode()).splitlines()
    return [line.decode(errors="replace").strip() for line in lines]


def _failure(error: Rejected) -> int:
    print(f"REJECTED: {error}", file=sys.stderr)
    return BAD_INPUT if isinstance(error, Malformed) else FAILS
