"""Graphs whose vertices are named in the file."""

from __future__ import annotations

import re
import unicodedata
from array import array
from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from wca.graphs.formats.common.draft import Draft, new_ends, with_both_ways
from wca.graphs.formats.common.limits import MAX_EDGES, MAX_VERTICES, check_edges, check_vertices
from wca.graphs.places import Point, Positions, positions_of

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_WHOLE = re.compile(r"[-+]?\d{1,15}([.,]\d{0,30}(e\+?\d{1,2})?)?", re.IGNORECASE)


class Names(dict[str, int]):
    """Numbers for labels, in the order of their first use. An accent has one spelling."""

    def __init__(self) -> None:
        super().__init__()
        self.labels: list[str] = []

    def __missing__(self, text: str) -> int:
        label = text if text.isascii() else unicodedata.normalize("NFC", text)
        if label not in self:
            if len(self.labels) >= MAX_VERTICES:
                check_vertices(len(self.labels) + 1)
            self[label] = len(self.labels)
            self.labels.append(label)
        return self[label]


class Builder:
    """Named vertices, with edges and arcs between them."""

    def __init__(self, line: int | None) -> None:
        self.line = line
        self.names = Names()
        self.edges, self.arcs = new_ends(), new_ends()
        self.notes: list[str] = []
        self.points: dict[int, Point | None] = {}

    def make_room(self, links: int, line: int | None = None) -> None:
        """Refuse this many more links before time is spent on them, if they pass the limit."""
        check_edges((len(self.arcs) + len(self.edges)) // 2 + links, line)

    def link(self, u: int, v: int, directed: bool) -> None:
        (self.arcs if directed else self.edges).extend((u, v))
        if len(self.arcs) + len(self.edges) > 2 * MAX_EDGES:
            check_edges(MAX_EDGES + 1)

    def link_all(self, tails: Sequence[int], heads: Sequence[int], directed: bool) -> None:
        """Link each of the tails to each of the heads."""
        row = array("i", [0, 0] * len(heads))
        row[1::2] = array("i", heads)
        for tail in tails:
            row[::2] = array("i", [tail]) * len(heads)
            (self.arcs if directed else self.edges).extend(row)

    def draft(self, directed: bool = False) -> Draft:
        if self.arcs and self.edges:
            self.notes.append("it mixes edges and arcs; an edge may be taken either way")
        directed = directed or bool(self.arcs)
        ends = with_both_ways(self.arcs, self.edges) if directed else self.edges
        labels = self.names.labels
        positions = positions_of(map(self.points.get, range(len(labels))))
        return named_draft(labels, ends, directed, self.line, self.notes, positions)


def named_draft(
    labels: Sequence[str],
    ends: ArrayLike,
    directed: bool,
    line: int | None,
    notes: list[str],
    positions: Positions | None = None,
) -> Draft:
    """Labels that are all integers become integers, in rising order. Others keep their order."""
    numbers = _as_integers(labels)
    if numbers is None:
        notes = notes + _lookalikes(labels)
        return Draft(labels, ends, directed, line, notes, positions=positions)
    values = np.array(numbers, np.int64)
    order = np.argsort(values)
    rank = np.empty(len(order), np.int32)
    rank[order] = np.arange(len(order))
    rising: Sequence[Hashable] = values[order].tolist()
    if numbers and values.max() - values.min() == len(values) - 1:
        rising = range(values.min(), values.max() + 1)
    if positions is not None:
        positions = positions[order]
    ends = rank[np.asarray(ends, np.int32)]
    return Draft(rising, ends, directed, line, notes, positions=positions)


def _as_integers(labels: Sequence[str]) -> list[int] | None:
    if all(map(INTEGER.fullmatch, labels)):
        return list(map(int, labels))
    # NumPy and spreadsheets write 3 as 3.0 or 3.000e+00.
    if all(_WHOLE.fullmatch(label) and not label.isdecimal() for label in labels):
        values = [float(label.replace(",", ".")) for label in labels]
        if all(v.is_integer() and abs(v) < 1e15 for v in values) and len(set(values)) == len(
            values
        ):
            return list(map(int, values))
    return None


def _lookalikes(labels: Sequence[str]) -> list[str]:
    seen: dict[object, str] = {}
    for label in labels:
        key = float(label.replace(",", ".")) if _WHOLE.fullmatch(label) else label.casefold()
        if (other := seen.setdefault(key, label)) != label:
            return [f"{other[:40]!r} and {label[:40]!r} look alike, but were read as two vertices"]
    return []
