"""Adjacency lists: `1: 2 4` as House of Graphs writes them, or `1 2 4`."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common import table
from wca.graphs.formats.common.draft import (
    Draft,
    Drafts,
    Options,
    attempt,
    is_symmetric,
    mirrored,
    orient,
)
from wca.graphs.formats.common.labels import INTEGER, Builder
from wca.graphs.formats.common.missing import MissingValue, first_missing, is_missing
from wca.graphs.formats.common.source import Line, Lines

ORDER, SIZE = "Number of Vertices", "Number of Edges"
_NEIGHBOUR = re.compile(r"""\"([^\"]*)\"|'([^']*)'|([^\s,;\[\]]+)""")
_SYNTAX = re.compile(r"[(){}=]|->|<-|\[.*\[|\d:\d|\d\.(?!\d)")
_QUOTED = re.compile(r'"[^"]*"')
_ANY_QUOTED = re.compile(r""""[^"]*"|'[^']*'""")
_TUPLES = re.compile(r"(?:\([^()]*\) *)++")


class _Lists(Builder):
    def __init__(self, line: int) -> None:
        super().__init__(line)
        self.listed: set[int] = set()
        self.invariants: dict[str, str] = {}
        self.numbered = True
        self.latest = ""
        self.end = line
        self.error: InputError | None = None
        self.doubtful: dict[str, int] = {}  # The line of each label that could be a missing value.
        self.quoted: set[str] = set()
        self.mixed: int | None = None  # A line whose list has both commas and bare spaces.

    def add(self, line: int, text: str, label: str, neighbours: list[str]) -> None:
        for word in (label, *neighbours):
            if word not in self.names and is_missing(word):
                self.doubtful[word] = line
                if f'"{word}"' in text or f"'{word}'" in text:
                    self.quoted.add(word)
        u = self.names[label]
        if u in self.listed:
            self.fail(f"vertex {excerpt(label)} has a second list", line)
        self.listed.add(u)
        self.numbered = self.numbered and bool(INTEGER.fullmatch(label))
        self.latest, self.end = label, line
        for neighbour in neighbours:
            self.link(u, self.names[neighbour], True)

    def fail(self, cause: str, line: int) -> None:
        self.error = self.error or InputError(cause, line=line)

    @property
    def whole(self) -> bool:
        return len(self.listed) == len(self.names.labels)

    def ends_before(self, label: str) -> bool:
        """After a gap: does this vertex start a new graph, or was the gap a stray empty row?"""
        if label in self.names:
            return self.names[label] in self.listed
        follows = self.numbered and self.latest and label == str(int(self.latest) + 1)
        return self.whole and not follows

    def finish(self, options: Options) -> Draft:
        if self.error:
            raise self.error
        if self.doubtful:
            labels = self.names.labels
            if word := first_missing(labels, self.quoted, self.notes, told=options.may_lose):
                raise MissingValue(word, "the list", self.doubtful[word])
        if options.on_trial and options.format and not self.whole:
            raise InputError("a vertex has no list", line=self.end)
        draft = self._oriented(options)
        if self.invariants and not self.listed and ORDER not in self.invariants:
            raise InputError("these invariants follow no list", line=self.line)
        size = np.size(draft.ends) // 2
        for key, found in ((ORDER, len(draft.labels)), (SIZE, size // (1 + draft.directed))):
            if table.number(self.invariants.get(key, "")) not in (None, found):
                cause = f"'{key}' is {self.invariants[key][:20]}, but the lists have {found}"
                raise InputError(cause, line=self.line)
        return draft

    def _oriented(self, options: Options) -> Draft:
        arcs = np.asarray(self.arcs, np.int64).reshape(-1, 2)
        words = {v for v, label in enumerate(self.names.labels) if not INTEGER.fullmatch(label)}
        if 0 < len(words) < len(self.names.labels) and not options.may_lose:
            for v in sorted(words.difference(arcs[:, 1].tolist()))[:1]:
                cause = f"{excerpt(self.names.labels[v])} looks like a heading, not a vertex"
                raise InputError(cause, line=self.line)
        if not options.may_lose and (tag := self._tag(arcs)) is not None:
            cause = f"{excerpt(self.names.labels[tag])} stands in the same place in every list"
            raise InputError(f"{cause}, like a tag; a vertex needs its own list", line=self.line)
        if self.mixed and not (self.whole or options.may_lose):
            cause = "the list has commas, and also words with only a space between them"
            raise InputError(f"{cause}: a tag, or a label that needs quotes", line=self.mixed)
        if options.directed is None and not is_symmetric(arcs):
            if mirrored(arcs) and not self.whole:
                raise InputError(self._unlisted(arcs), line=self.end)
            draft = self.draft(True)
            tails, heads = np.asarray(draft.ends).reshape(-1, 2).T
            if not mirrored(arcs) and (self._in_order(arcs) or (tails < heads).all()):
                draft.notes.append("each edge is listed at one end only; for arcs, give --directed")
                return orient(draft, replace(options, directed=False))
        return orient(self.draft(True), options)

    def _unlisted(self, arcs: NDArray[np.int64]) -> str:
        """Why lists that are not symmetric, and name a vertex with no list, are refused."""
        labels = self.names.labels
        first = next(v for v in range(len(labels)) if v not in self.listed)
        cause = f"vertex {excerpt(labels[first])} has no list"
        if is_symmetric(arcs[np.isin(arcs[:, 1], list(self.listed))]):
            cause += ", and the others agree, so the file may be truncated"
        return f"{cause}; if the lists are a digraph's, give --directed"

    def _tag(self, arcs: NDArray[np.int64]) -> int | None:
        """A word that opens or closes every list, and is unlike the others in having no list."""
        starts = np.flatnonzero(np.diff(arcs[:, 0], prepend=-1))
        heads = arcs[:, 1]
        if self.whole or len(starts) < 2 or self.listed.isdisjoint(heads.tolist()):
            return None
        firsts, lasts = heads[starts], heads[np.append(starts[1:], len(arcs)) - 1]
        # Where each edge is listed at its earlier end, a hub rightly comes last and has no list.
        places = [firsts] if self._in_order(arcs) else [firsts, lasts]
        for words in places:
            word = int(words[0])
            is_word = not INTEGER.fullmatch(self.names.labels[word])
            if is_word and word not in self.listed and (words == word).all():
                return word
        return None

    def _in_order(self, arcs: NDArray[np.int64]) -> bool:
        """Whether no list names a vertex whose own list came earlier, or none a later one."""
        place = np.full(len(self.names.labels), len(arcs))
        np.minimum.at(place, arcs[:, 0], np.arange(len(arcs)))
        tails, heads = place[arcs].T
        return bool((tails <= heads).all() or ((tails >= heads) | (heads == len(arcs))).all())


def _mixes_separators(neighbours: str) -> bool:
    parts = re.split("[,;]", _ANY_QUOTED.sub("x", neighbours).strip(" \t,;[]"))
    return len(parts) > 1 and any(len(part.split()) > 1 for part in parts)


def is_from_networkx(head: list[Line]) -> bool:
    """networkx puts three comments above its lists, of which the second is the time."""
    texts = [text for _, text in head if text.strip()][:2]
    return len(texts) == 2 and texts[0].startswith("#") and texts[1].startswith("# GMT ")


def read(lines: Lines, options: Options) -> Drafts:
    head, _ = table.look_ahead(lines)
    # House of Graphs follows a list with lines such as `Girth: 5`. The empty graph has only those.
    described = any(text.startswith(ORDER) for _, text in head)
    lists: _Lists | None = None
    gap = colons = False
    for number, text in chain(head, lines):
        if not text.strip(" \t,;"):
            gap = True
            continue
        if table.is_comment(text) or text.lstrip().startswith(";"):
            continue
        if _TUPLES.fullmatch(text):  # As networkx writes the vertices of a grid.
            label, *words = table.split_tuples(text)
            lists = lists or _Lists(number)
            lists.add(number, text, label, words)
            continue
        label, colon, rest = re.split(r"\s[#;]\s|\s#$", text, maxsplit=1)[0].partition(":")
        colons, rest = colons or bool(colon), rest if colon else label
        words = [m[m.lastindex or 0] for m in _NEIGHBOUR.finditer(rest)]
        label = label.strip().strip("\"'") if colon or not words else words.pop(0)
        if colons and not colon:
            raise InputError(f"expected 'vertex: neighbours', found {excerpt(text)}", line=number)
        invariant = bool(colon) and not INTEGER.fullmatch(label)
        invariant &= described or bool(lists and lists.numbered and lists.whole)
        if lists and (
            label in lists.invariants
            if invariant
            else lists.invariants or (gap and lists.ends_before(label))
        ):
            yield attempt(partial(lists.finish, options))
            lists = None
        lists, gap = lists or _Lists(number), False
        if invariant:
            lists.invariants[label] = rest.strip()
        elif not options.may_lose and _SYNTAX.search(_QUOTED.sub("", rest)):
            lists.fail(f"expected plain labels after the vertex, found {excerpt(text)}", number)
        elif (
            options.on_trial and options.format and (label in words or len(set(words)) < len(words))
        ):
            lists.fail("a list has a loop or a repeat", number)
        else:
            lists.add(number, text, label, words)
            if colon and "," in rest and _mixes_separators(rest):
                lists.mixed = lists.mixed or number
    if lists:
        yield attempt(partial(lists.finish, options))
