"""An exclusion set of a graph, from a closure, a saved file, text or Python tuples."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from wca.base.errors import InputError, excerpt
from wca.base.files import PathLike, atomic_write
from wca.base.rows import Cell
from wca.graphs.formats.source import located, open_binary, text_lines
from wca.graphs.graph import Graph
from wca.model import saved
from wca.model.cover import Counts, Cover
from wca.model.exclusion import Anchored, initial_cover


@dataclass(frozen=True, repr=False)
class Exclusions:
    """A claim that no Hamilton cycle of a graph uses certain cells and pairs."""

    _anchored: Anchored
    _cover: Cover

    @property
    def anchor(self) -> Hashable:
        return self._anchored.label

    def counts(self) -> Counts:
        """The cells and pairs that are not excluded."""
        return self._cover.counts()

    def excludes(self, u: Hashable, i: int, v: Hashable = None, j: int | None = None) -> bool:
        """Whether the set rules out u at position i (from 1), or that together with v at j."""
        a = _cell(self._anchored, u, i)
        return not self._cover.has_pair(a, a if j is None else _cell(self._anchored, v, j))

    def save(self, path: PathLike) -> None:
        with atomic_write(path) as stream:
            saved.write(stream, self._anchored, self._cover)

    def __repr__(self) -> str:
        return f"<exclusions at anchor {self.anchor!r} that leave {self.counts()}>"


ExclusionsLike = Exclusions | PathLike | Iterable[Sequence[Any]]


def resolve(graph: Graph, given: ExclusionsLike, anchor: Hashable | None) -> tuple[Anchored, Cover]:
    """The anchor and a fresh cover that leaves out exactly the given exclusions."""
    graph.refuse_required("a set of exclusions")
    if isinstance(given, Exclusions):
        if given._anchored.graph.digest != graph.digest:
            raise InputError("these exclusions belong to another graph")
        cover = given._cover.copy()
        cover.cases = dict(given._cover.cases)  # They are copied when they are taken up.
        return _agree(Anchored(graph, given._anchored.anchor), anchor), cover
    anchored = Anchored.at(graph, anchor)
    anchored.check_size()
    if not isinstance(given, str | os.PathLike):
        return anchored, _build(anchored, ((None, item) for item in given))
    with located(os.fspath(given)), open_binary(given) as stream:
        if stream.peek(len(saved.MAGIC)).startswith(saved.MAGIC):
            stored, cover = saved.read(stream, graph)
            return _agree(stored, anchor), cover
        return anchored, _build(anchored, _items(text_lines(stream)))


def starting_cover(
    graph: Graph, exclusions: ExclusionsLike | None, anchor: Hashable | None
) -> tuple[Anchored, Cover]:
    """What E and the given exclusions leave."""
    if exclusions is None:
        anchored = Anchored.at(graph, anchor)
        cover = initial_cover(anchored)
    else:
        anchored, cover = resolve(graph, exclusions, anchor)
        cover.intersect(initial_cover(anchored))
    return anchored, cover


def as_text(anchored: Anchored, lines: Iterable[Sequence[int]]) -> Iterator[str]:
    """Rows (u, i, v, j) as the lines that `resolve` reads. A cell is paired with itself."""
    names = [_quoted(str(anchored.name((u, 0))[0])) for u in range(anchored.n)]
    for u, i, v, j in lines:
        yield f"{names[u]} {i + 1}" + ("" if u == v else f" {names[v]} {j + 1}") + "\n"


def _quoted(label: str) -> str:
    if not label.isprintable():
        raise InputError(f"the label {excerpt(label)} cannot be written on a line of text")
    plain = re.fullmatch(r'[^\s"#\\]+', label)
    return label if plain else '"' + re.sub(r'["\\]', r"\\\g<0>", label) + '"'


def _agree(stored: Anchored, anchor: Hashable | None) -> Anchored:
    if anchor is not None and stored.graph.vertex(anchor) != stored.anchor:
        raise InputError(
            f"these exclusions are for anchor {excerpt(stored.label)}, not {excerpt(anchor)}"
        )
    return stored


def _items(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, list[str]]]:
    for number, line in lines:
        if '"' in line:
            lexer = shlex.shlex(line, posix=True)
            lexer.whitespace_split, lexer.quotes = True, '"'
            try:
                fields = list(lexer)
            except ValueError:
                raise InputError("a quotation mark is not closed", line=number) from None
        else:
            fields = line.partition("#")[0].split()
        if fields:
            yield number, fields


def _build(anchored: Anchored, items: Iterable[tuple[int | None, Sequence[Any]]]) -> Cover:
    cover = Cover.full(anchored.n)
    known: dict[tuple[Any, ...], Cell] = {}
    for number, item in items:
        try:
            if len(item) not in (2, 4):
                found = excerpt(" ".join(map(str, item)))
                raise InputError(f"expected a cell 'u i' or a pair 'u i v j', found {found}")
            names = tuple(item[:2]), tuple(item[-2:])
            for name in names:
                if name not in known:
                    known[name] = _cell(anchored, *name)
        except InputError as error:
            raise InputError(error.cause, line=number) from None
        cover.exclude(known[names[0]], known[names[1]])
    return cover


def _cell(anchored: Anchored, label: Hashable, position: object) -> Cell:
    vertex = anchored.graph.vertex(label)
    if vertex == anchored.anchor:
        raise InputError(f"vertex {excerpt(label)} is the anchor, which has no position")
    text = str(position)
    if not (text.isdecimal() and len(text) < 10 and 1 <= int(text) <= anchored.n):
        raise InputError(f"position {excerpt(position)} is not between 1 and {anchored.n}")
    return anchored.row(vertex), int(text) - 1
