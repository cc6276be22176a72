"""An exclusion set of a graph, from a closure, a saved file, text or Python tuples."""

from __future__ import annotations

import os
import re
import shlex
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.base.files import PathLike, atomic_write, large_write
from wca.base.rows import Cell, Flags
from wca.graphs.formats.common.source import located, open_binary, text_lines
from wca.graphs.graph import Graph
from wca.model import saved
from wca.model.cover import Counts, Cover
from wca.model.exclusion import Anchored, initial_cover

MAX_TEXT_BYTES = 2 * 10**9
# The first line of exported text. Positions mean nothing without their anchor.
_ANCHOR_COMMENT = "# Positions count from 1 after the anchor, which is "


@dataclass(frozen=True, repr=False)
class Exclusions:
    """A claim that no Hamilton cycle of a graph uses certain cells and pairs.

    Examples:
        >>> import networkx as nx, wca
        >>> excluded = wca.close(nx.cycle_graph(4)).exclusions
        >>> excluded.anchor, excluded.excludes(1, 1), excluded.excludes(1, 2)
        (3, True, False)
    """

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

    @property
    def vertices(self) -> list[Hashable]:
        """The vertex that each row of `matrix` and `block` stands for: all but the anchor."""
        return [self._anchored.name((row, 0))[0] for row in range(self._cover.n)]

    def cells(self) -> Iterator[tuple[Hashable, int]]:
        """Each excluded cell, as (vertex, position)."""
        return (self._anchored.name((u, i)) for u, i in np.argwhere(~self.matrix()).tolist())

    def pairs(self) -> Iterator[tuple[Hashable, int, Hashable, int]]:
        """Each excluded pair of cells that are not excluded themselves, once, as (u, i, v, j).

        Pairs with the same vertex or the same position are left out: no permutation has one.
        """
        vertices = self.vertices
        for (u, i), banned in self._cover.excluded_pairs():
            for v, j in banned.tolist():
                yield vertices[u], i + 1, vertices[v], j + 1

    def matrix(self) -> Flags:
        """The paper's P: entry [r, i - 1] is True if `vertices[r]` may be at position i."""
        return self._cover.cells()

    def block(self, vertex: Hashable, position: int) -> Flags:
        """A block of the paper's Q, laid out as `matrix`: the cells that may go with this one."""
        cell = _cell(self._anchored, vertex, position)
        return self._cover.partners(cell) & self._cover.has_cell(cell)

    def export(self, path: PathLike, progress: Callable[[float], object] | None = None) -> None:
        """Write `cells` and `pairs` as the text that `--exclusions` reads; .gz is compressed.

        `progress` is told the share that is written.
        """
        check_labels(self._anchored.graph)
        n, cover = self._cover.n, self._cover
        names = [f"{quoted(v)} {i + 1}".encode() for v in self.vertices for i in range(n)]
        lines = n * n - cover.counts().p + cover.count_excluded_pairs()
        size = lines * 2 * (1 + sum(map(len, names)) // max(len(names), 1))
        if size > MAX_TEXT_BYTES:
            limit = f"{MAX_TEXT_BYTES / 1e9:.0f} GB"
            raise InputError(
                f"{lines:,} exclusions as text exceed the limit of {limit}; use --save"
            )
        with large_write(path, size) as stream:
            if self._anchored.graph.order:
                stream.write(f"{_ANCHOR_COMMENT}{quoted(self.anchor)}\n".encode())
            stream.writelines(names[k] + b"\n" for k in np.flatnonzero(~cover.cells()).tolist())
            written = 0
            for (u, i), banned in cover.excluded_pairs():
                first, others = names[u * n + i] + b" ", (banned @ [n, 1]).tolist()
                stream.write(b"".join([first + names[k] + b"\n" for k in others]))
                written += len(others)
                if progress and others:
                    progress(written / lines)

    def save(self, path: PathLike) -> None:
        """Store the set in the compact form of `closure --save`."""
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
        if survivors := given._cover.survivors:
            cover.survivors = replace(survivors, marks=survivors.marks.copy())
        return _agree(Anchored(graph, given._anchored.anchor), anchor), cover
    anchored = Anchored.at(graph, anchor)
    anchored.check_size()
    if not isinstance(given, str | os.PathLike):
        return anchored, _build(anchored, ((None, item) for item in given))
    with located(os.fspath(given)), open_binary(given) as stream:
        if stream.peek(len(saved.MAGIC)).startswith(saved.MAGIC):
            stored, cover = saved.read(stream, graph)
            return _agree(stored, anchor), cover
        _refuse_labels_that_print_alike(graph)
        lines = text_lines(stream)
        first = next(lines, (1, ""))
        if first[1].startswith(_ANCHOR_COMMENT):
            for _, words in _items([(1, first[1].removeprefix(_ANCHOR_COMMENT))]):
                anchored = _agree(Anchored(graph, graph.vertex(words[0])), anchor)
        return anchored, _build(anchored, _items(chain([first], lines)))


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
    check_labels(anchored.graph)
    names = [quoted(anchored.name((u, 0))[0]) for u in range(anchored.n)]
    for u, i, v, j in lines:
        yield f"{names[u]} {i + 1}" + ("" if u == v else f" {names[v]} {j + 1}") + "\n"


def check_labels(graph: Graph) -> None:
    """Refuse a graph whose vertices cannot each be named by a word of text."""
    for label in graph.labels:
        quoted(label)
    _refuse_labels_that_print_alike(graph)


def _refuse_labels_that_print_alike(graph: Graph) -> None:
    for text, uses in Counter(map(str, graph.labels)).most_common(1):
        if uses > 1:
            raise InputError(
                f"two labels print alike, as {excerpt(text)}, so text cannot name them; "
                "relabel the graph, or use a saved closure"
            )


def quoted(vertex: Hashable) -> str:
    """A label as one word of a line."""
    label = str(vertex)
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
