"""Facts of ASP and Prolog. A rule could derive more edges, so none is allowed."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import prod

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.draft import Draft, Drafts, Options, is_symmetric, orient
from wca.graphs.formats.common.labels import INTEGER, Builder
from wca.graphs.formats.common.limits import check_edges, check_vertices, count_from, whole_text
from wca.graphs.formats.common.source import Lines

_QUOTED = r""""[^"\\\n]*"|'[^'\\\n]*'"""
_GAP = r"(?:\s++|%\*.*?\*%|%[^\n]*+|/\*.*?\*/)*+"
_FLAT = rf"""(?:[^()"'%]++|{_QUOTED})"""
FACT = re.compile(rf"{_GAP}([a-z]\w*+)\s*+\(((?:{_FLAT}|\({_FLAT}*+\))*+)\)\s*+\.", re.DOTALL)
_REST = re.compile(_GAP, re.DOTALL)
_TERM = re.compile(
    rf"\s*+(?:(-?\d{{1,18}})\s*\.\.\s*(-?\d{{1,18}})|(-?\d++|[a-z]\w*+|{_QUOTED}))\s*+(;|\Z)"
)
# A term, or a pool of terms in brackets; and what ends it.
_ARGUMENT = re.compile(rf"""(?:\s*+\(({_FLAT}*+)\)\s*+|((?:[^(),;"']++|{_QUOTED})*+))([,;]|\Z)""")
_VERTICES, _LINKS, _COUNTS = ("vtx", "node", "vertex"), ("edge", "arc"), ("n", "e")


def read(lines: Lines, options: Options) -> Drafts:
    built, counts, skipped = Builder(None), dict[str, int](), dict[str, None]()
    text = whole_text(lines)
    if ".." in text:
        _check_intervals(text)
    for line, name, arguments in _facts(text):
        if name in _COUNTS and arguments.strip().isdecimal() and name not in counts:
            counts[name] = count_from(arguments.strip(), "a count", line)
        elif name not in (*_VERTICES, *_LINKS, *_COUNTS):
            skipped[name] = None
        else:
            for labels in _expanded(arguments, line):
                if name in _COUNTS or len(labels) != 1 + (name in _LINKS):
                    fact = excerpt(f"{name}({arguments})")
                    raise InputError(f"{fact} is no vertex, no edge and no one count", line=line)
                ends = [built.names[label] for label in labels]
                if name in _LINKS:
                    built.link(ends[0], ends[1], name == "arc")
    if skipped:
        names = ", ".join(name[:40] for name in list(skipped)[:10])
        if not (built.arcs or built.edges):
            raise InputError(f"the edges must be edge(U,V) or arc(U,V) facts, not {names}")
        built.notes.append(f"skipped the facts {names}")
    yield _draft(built, counts, options)


def _facts(text: str) -> Iterator[tuple[int, str, str]]:
    at, line = 0, 1
    while fact := FACT.match(text, at):
        yield line + text.count("\n", at, fact.start(1)), fact[1], fact[2]
        at, line = fact.end(), line + text.count("\n", at, fact.end())
    if (gap := _REST.match(text, at)) and gap.end() < len(text):
        found = excerpt(text[gap.end() : gap.end() + 80].partition("\n")[0])
        cause = f"expected a fact such as 'edge(1,2).', found {found}"
        raise InputError(cause, line=line + text.count("\n", at, gap.end()))


def _check_intervals(text: str) -> None:
    """Hold the limits against all that the intervals stand for, before any is written out."""
    intervals, links = set[range](), 0
    for line, name, arguments in _facts(text):
        if name not in (*_VERTICES, *_LINKS):
            continue
        for terms in _pools(arguments, line):
            intervals.update(term for term in terms if isinstance(term, range))
            if name in _LINKS:
                links += prod(map(len, terms))
                check_edges(links, line)
    covered, reached = 0, None
    for interval in sorted(filter(None, intervals), key=lambda each: each.start):
        start = interval.start if reached is None else max(interval.start, reached)
        reached = max(interval.stop, start)
        covered += reached - start
    check_vertices(covered)


def _expanded(arguments: str, line: int) -> Iterator[tuple[str, ...]]:
    """The tuples that intervals `1..7` and pools `1,2;2,3` or `1,(2;3)` stand for."""
    for terms in _pools(arguments, line):
        yield from product(*(map(str, term) for term in terms))


def _pools(arguments: str, line: int) -> Iterator[tuple[Sequence[object], ...]]:
    """Each way to pick from the pools, as the choices for each of its one or two arguments."""
    pools: list[list[Sequence[object]]] = []
    at = 0
    while at < len(arguments) or pools or not at:
        argument = _ARGUMENT.match(arguments, at)
        terms = _terms(argument[1] or argument[2] or "", line) if argument else None
        if not (argument and terms):
            raise InputError(f"cannot read the arguments {excerpt(arguments)}", line=line)
        pools.append(terms)
        at = argument.end()
        if len(pools) > 2:
            raise InputError(f"expected one or two vertices, found {excerpt(arguments)}", line=line)
        if argument[3] != ",":
            check_edges(prod(map(len, pools)), line)
            yield from product(*pools)
            pools = []


def _terms(pool: str, line: int) -> list[Sequence[object]] | None:
    """The values of each term in `1;3..5;a`, or None if that is no pool of plain terms."""
    terms: list[Sequence[object]] = []
    at = 0
    while term := _TERM.match(pool, at):
        terms.append(range(int(term[1]), int(term[2]) + 1) if term[1] else [term[3].strip("\"'")])
        check_vertices(len(terms[-1]), line)
        if not term[4]:
            return terms
        at = term.end()
    return None


def _draft(built: Builder, counts: dict[str, int], options: Options) -> Draft:
    names, order = built.names, counts.get("n", 0)
    check_vertices(order)
    if len(names.labels) < order and all(map(INTEGER.fullmatch, names.labels)):
        for label in range(start := int("0" not in names), start + order):
            names[str(label)]
    listed = (len(built.arcs) + len(built.edges)) // 2
    if counts.get("n", len(names.labels)) != len(names.labels):
        raise InputError(f"n({order}) is stated, but there are {len(names.labels)} vertices")
    if listed not in (size := counts.get("e", listed), 2 * size):
        raise InputError(f"e({size}) is stated, but {listed} edges are listed")
    # A solver wants each edge of a graph as two arcs. Two vertices with both have a cycle.
    if not built.edges and len(names.labels) > 2 and is_symmetric(built.arcs):
        return orient(built.draft(True), options)
    return replace(built.draft(), directed=bool(built.arcs or options.directed))
