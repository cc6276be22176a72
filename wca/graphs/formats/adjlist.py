"""Adjacency lists: `1: 2 4` as House of Graphs writes them, or `1 2 4`."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from wca.base.errors import InputError, excerpt
from wca.graphs.formats import table
from wca.graphs.formats.draft import Draft, Drafts, Options, is_symmetric, orient
from wca.graphs.formats.labels import INTEGER, Builder
from wca.graphs.formats.source import Lines

_NEIGHBOUR = re.compile(r'"([^"]*)"|([^\s,;\[\]]+)')


class _Lists(Builder):
    def __init__(self, line: int) -> None:
        super().__init__(line)
        self.listed: set[int] = set()
        self.numbered = True
        self.latest = ""
        self.end = line
        self.error: InputError | None = None

    def add(self, line: int, label: str, neighbours: list[str]) -> None:
        u = self.names[label]
        if u in self.listed:
            self.error = self.error or InputError(
                f"vertex {excerpt(label)} has a second list", line=line
            )
        self.listed.add(u)
        self.numbered = self.numbered and bool(INTEGER.fullmatch(label))
        self.latest, self.end = label, line
        for neighbour in neighbours:
            self.link(u, self.names[neighbour], True)

    def ends_before(self, label: str) -> bool:
        """After a gap: does this vertex start a new graph, or was the gap a stray empty row?"""
        if label in self.names:
            return self.names[label] in self.listed
        follows = self.numbered and label == str(int(self.latest) + 1)
        return len(self.listed) == len(self.names.labels) and not follows

    def is_followed_by_invariant(self, label: str) -> bool:
        """House of Graphs follows a whole list with lines such as `Girth: 5`."""
        whole = len(self.listed) == len(self.names.labels)
        return self.numbered and whole and not INTEGER.fullmatch(label)

    def finish(self, options: Options) -> Draft | InputError:
        if self.error:
            return self.error
        arcs = np.asarray(self.arcs, np.int64).reshape(-1, 2)
        if options.directed is None and not is_symmetric(arcs):
            keys = arcs[:, 0] << 32 | arcs[:, 1]
            mirrored = np.isin(keys, arcs[:, 1] << 32 | arcs[:, 0]) & (arcs[:, 0] != arcs[:, 1])
            if mirrored.any() and len(self.listed) < len(self.names.labels):
                cause = "a vertex has no list: the file is truncated, or else give --directed"
                return InputError(cause, line=self.end)
            draft = self.draft(True)
            tails, heads = np.asarray(draft.ends).reshape(-1, 2).T
            if not mirrored.any() and (self._in_order(arcs) or (tails < heads).all()):
                draft.notes.append("each edge is listed at one end only; for arcs, give --directed")
                return orient(draft, replace(options, directed=False))
        return orient(self.draft(True), options)

    def _in_order(self, arcs: NDArray[np.int64]) -> bool:
        """Whether no list names a vertex whose own list came earlier, or none a later one."""
        place = np.full(len(self.names.labels), len(arcs))
        np.minimum.at(place, arcs[:, 0], np.arange(len(arcs)))
        tails, heads = place[arcs].T
        return bool((tails <= heads).all() or ((tails >= heads) | (heads == len(arcs))).all())


def read(lines: Lines, options: Options) -> Drafts:
    lists: _Lists | None = None
    gap = colons = False
    for number, text in lines:
        if not text.strip(" \t,;"):
            gap = True
            continue
        if table.is_comment(text) or text.lstrip().startswith(";"):
            continue
        label, colon, rest = re.split(r"\s[#;]\s|\s#$", text, maxsplit=1)[0].partition(":")
        colons = colons or bool(colon)
        words = [m[m.lastindex or 0] for m in _NEIGHBOUR.finditer(rest if colon else label)]
        label = label.strip().strip('"') if colon or not words else words.pop(0)
        if lists and colon and lists.is_followed_by_invariant(label):
            gap = True
            continue
        if colons and not colon:
            raise InputError(f"expected 'vertex: neighbours', found {excerpt(text)}", line=number)
        if lists and gap and lists.ends_before(label):
            yield lists.finish(options)
            lists = None
        lists, gap = lists or _Lists(number), False
        lists.add(number, label, words)
    if lists:
        yield lists.finish(options)
