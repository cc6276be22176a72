"""Read a certificate and check it. docs/certificates.md specifies the format.

The checker of each kind is imported where it is used, so that a bundle can leave out the others.
"""

from __future__ import annotations

import json
import math
import re
from collections import Counter
from functools import partial
from typing import IO, Any

from certify.check.basics import Malformed, Rejected, Tick, counted, is_numbers
from certify.check.graph import Graph, each_edge
from certify.check.machine import Machine
from certify.check.proved import Proved
from certify.check.question import Question, derive, read_question, subject
from certify.check.reader import Reader, vertex_set
from certify.check.reasons import reason_for

FORMAT = "wca-certificate"
MAX_LITERALS_AN_EDGE = 2000  # Beyond the limit in lrat.py.
_CITATION = re.compile(rb"\s*[0-9]{1,11}\s*")
_SHORT_DIGITS = 600  # Python converts this many digits to a number, however it is set up.

# The header's keys, by version; and by kind, with the version that brought it.
_COMMON = {1: {"format", "version", "graph", "kind"}}
_COMMON[2] = _COMMON[3] = _COMMON[4] = _COMMON[5] = _COMMON[1] | {"question"}
KINDS: dict[str, tuple[int, set[str]]] = {
    "path": (1, {"vertices"}),
    "cycle": (1, {"vertices"}),
    "obstruction": (1, {"argument", "vertices"}),
    "elimination": (1, {"vertices"}),
    "lrat": (1, {"parity", "cuts"}),
    "contraction": (3, {"steps"}),
    "counting": (3, {"degrees", "cuts"}),
    "sign": (3, set()),
    "tree": (3, {"branches"}),
    "closure": (4, {"anchor", "steps"}),
    "subsets": (4, set()),
}
# From version 3, these may have a `count`.
COUNTING = ("elimination", "tree", "subsets")
_PROGRAMMES = ("elimination", "subsets")  # Their checks count, and need no number to compare.


def check(
    graph: Graph,
    stream: IO[bytes],
    tick: Tick = lambda: None,
    asked: Question | None = None,
    machine: Machine | None = None,
    *,
    finds_count: bool = False,
) -> Proved:
    """Return what the certificate proves, or raise `Rejected`. It must answer what is `asked`.

    A certificate with no count claims that there is no cycle. With `finds_count` it claims
    nothing, and its dynamic programme gives the count.
    """
    lines, machine = Reader(stream, graph), machine or Machine()
    try:
        header, question = read_header(graph, next(lines, b""))
        if asked not in (None, question) or not question.require.issuperset(graph.required):
            raise Rejected(f"the certificate answers another question, about {subject(question)}")
        if question.add or (question.without and header["version"] < 5):
            raise Rejected("this is only a part of the certificate of a family")
        if finds_count:
            proved = _find_count(graph, header, question, tick, machine)
        else:
            proved = _check_part(graph, header, question, lines, tick, machine)
        if question.is_claim():
            from certify.check.claims import check_claim

            entries = partial(_check_entry, graph, lines, tick, machine)
            proved = check_claim(graph, proved, header["version"], entries, tick)
        if next(lines, b"").strip() or next(lines, b""):
            raise Malformed("there is more after the end of the certificate")
    except Rejected as error:
        raise type(error)(f"line {max(lines.number, 1)}: {error}") from None
    return proved


def _check_part(
    graph: Graph,
    header: dict[str, Any],
    question: Question,
    lines: Reader,
    tick: Tick,
    machine: Machine,
) -> Proved:
    kind, vertices = header["kind"], header.get("vertices", [])
    if kind in ("cycle", "path"):
        from certify.check.cycle import check_cycle

        if (kind == "path") != question.path:
            raise Rejected(f"a {kind} does not answer the certificate's question")
        check_cycle(graph, vertices, question)
        reason = f"the {kind} visits each vertex once, along edges of the graph"
        return Proved(question, kind, vertices, reason)
    if "count" in header and question.is_claim():
        raise Malformed("a family or property has no count")
    derived = derive(graph, question)
    count = _count(derived, header["count"], tick) if "count" in header else 0
    version, last, steps = header["version"], header, ""
    if kind == "contraction":
        derived, steps, last = _contract(derived, header["steps"], lines, tick)
    if kind == "closure":
        from certify.check.closure import check_closure

        anchor = header["anchor"]
        reason, depth = check_closure(derived, anchor, header["steps"], lines, tick, version)
    else:
        reason, depth = _argue(derived, last, version, lines, tick, machine, count), None
    reason = reason_for(graph, question, last, reason, steps)
    return Proved(question, kind, None, reason, count=count, depth=depth)


def _find_count(
    graph: Graph, header: dict[str, Any], question: Question, tick: Tick, machine: Machine
) -> Proved:
    if header["kind"] not in _PROGRAMMES or "count" in header or question.is_claim():
        raise Rejected("only a dynamic programme that claims nothing can find a count")
    reason, count = _programme(derive(graph, question), header, tick, machine, None)
    reason = reason_for(graph, question, header, reason)
    return Proved(question, header["kind"], None, reason, count=count)


def _programme(
    graph: Graph, header: dict[str, Any], tick: Tick, machine: Machine, count: int | None
) -> tuple[str, int]:
    if header["kind"] == "elimination":
        from certify.check.elimination import check_elimination

        return check_elimination(graph, header["vertices"], tick, count, machine)
    from certify.check.subsets import check_subsets

    return check_subsets(graph, tick, count, machine)


def _count(graph: Graph, text: object, tick: Tick) -> int:
    """The count that is claimed. It is text, since it may have more digits than JSON allows."""
    if type(text) is not str or not re.fullmatch("[1-9][0-9]*", text):
        raise Malformed("'count' must be the digits of a positive number")
    # A cycle picks one edge at each vertex, so there are no more than the product of the degrees.
    degrees = Counter(v for edge in each_edge(graph) for v in edge)
    if len(text) > 2 + sum(map(math.log10, degrees.values())):
        raise Malformed("'count' has more digits than any count of a possible size")
    return _number(text, tick)


def _number(digits: str, tick: Tick) -> int:
    """Convert digits half by half, since `int` takes quadratic time and cannot be interrupted."""
    tick()
    if len(digits) <= _SHORT_DIGITS:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return _number(digits[:-half], tick) * scale + _number(digits[-half:], tick)


def _contract(
    graph: Graph, steps: Any, lines: Reader, tick: Tick
) -> tuple[Graph, str, dict[str, Any]]:
    """What the steps leave, their words, and the header of the refutation that follows."""
    from certify.check.contraction import Shrinking

    if not is_numbers([steps]) or steps < 0:
        raise Malformed("'steps' must be a count")
    if steps > graph.order + graph.size:
        raise Malformed("there are more steps than vertices and edges to remove")
    shrinking = Shrinking(graph)
    for _ in range(steps):
        tick()
        shrinking.step(vertex_set(next(lines, b"end"), graph.order))
    header = _object(next(lines, b""))
    _kind(header, {"kind"}, 3)
    return shrinking.remainder(), shrinking.in_words(), header


def _argue(
    graph: Graph,
    header: dict[str, Any],
    version: int,
    lines: Reader,
    tick: Tick,
    machine: Machine,
    count: int,
) -> str:
    """Why the graph has this many Hamilton cycles. Only the kinds in COUNTING go above 0."""
    kind = header["kind"]
    if kind == "obstruction":
        from certify.check.obstruction import check_obstruction

        return check_obstruction(graph, header["argument"], header["vertices"])
    if kind in _PROGRAMMES:
        return _programme(graph, header, tick, machine, count)[0]
    if kind == "counting":
        from certify.check.counting import check_counting

        return check_counting(graph, header["degrees"], header["cuts"], tick)
    if kind == "sign":
        from certify.check.sign import check_sign

        return check_sign(graph)
    if kind == "tree":
        from certify.check.tree import check_tree, tree_version

        if version < tree_version(graph):
            raise Malformed(f"a tree on so many vertices needs version {tree_version(graph)}")
        return check_tree(graph, header["branches"], lines, tick, count, machine)
    if kind != "lrat":
        raise Rejected(f"a {kind} cannot follow a contraction")
    from certify.check.formula import clauses
    from certify.check.lrat import check_proof

    lemmas = check_proof(
        clauses(graph, header, lines), lines, tick, MAX_LITERALS_AN_EDGE * graph.size
    )
    formula = f"the degree constraints and {counted(header['cuts'], 'cut')}"
    return f"an LRAT proof of {counted(lemmas, 'lemma')} refutes {formula}"


def _check_entry(graph: Graph, lines: Reader, tick: Tick, machine: Machine) -> Proved | int:
    """The next part of a claim's certificate; or the number of the earlier part that it cites."""
    line = next(lines, b"")
    if not line:
        raise Malformed("the certificate ends before its claim is proved: it may be truncated")
    if _CITATION.fullmatch(line):
        return int(line)
    header, question = read_header(graph, line)
    if question.is_claim():
        raise Malformed("a part cannot make a claim of its own")
    return _check_part(graph, header, question, lines, tick, machine)


def read_header(graph: Graph, line: bytes) -> tuple[dict[str, Any], Question]:
    header = _object(line)
    if header.get("format") != FORMAT:
        raise Malformed("this is not a wca-certify certificate")
    if type(header.get("version")) is not int or header["version"] not in _COMMON:
        raise Malformed("this release cannot read the certificate's version")
    counts = header["version"] >= 3 and "count" in header and header.get("kind") in COUNTING
    _kind(header, _COMMON[header["version"]] | ({"count"} if counts else set()), header["version"])
    # A courtesy only: every check below reads the graph itself.
    if header["graph"] != graph.identity():
        raise Rejected("the certificate is for another graph, or another numbering of it")
    return header, read_question(graph, header.get("question", {}), header["version"])


def _object(line: bytes) -> dict[str, Any]:
    try:
        header = json.loads(line)
    except (ValueError, RecursionError):
        raise Malformed("the header is not JSON: it may be truncated") from None
    return header if type(header) is dict else {}


def _kind(header: dict[str, Any], common: set[str], version: int) -> str:
    kind = header.get("kind")
    since, keys = KINDS.get(kind, (0, set())) if type(kind) is str else (0, set())
    if not 0 < since <= version or set(header) != common | keys:
        raise Malformed("the header has an unknown kind, or the wrong keys for its kind")
    if not is_numbers(header.get("vertices", [])):
        raise Malformed("'vertices' must be a list of whole numbers")
    return str(kind)
