"""A whole table in little memory, so that several grammars can be tried on it."""

from __future__ import annotations

import re
import unicodedata
from array import array
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from wca.base.errors import InputError
from wca.graphs.formats.common import table
from wca.graphs.formats.common.bulk import BLOCK_LINES
from wca.graphs.formats.common.draft import Draft
from wca.graphs.formats.common.labels import named_draft
from wca.graphs.formats.common.limits import check_edges, check_vertices
from wca.graphs.graph import Ints

# A code is a small whole number itself, or ~k for the k-th word. Weights are not kept.
NUMBER, NEGATIVE = -1, -2
_SMALL = r"(?:0|[1-9][0-9]{0,8}+)"
_ONE_SMALL, _ALL_SMALL = re.compile(_SMALL), re.compile(rf"(?:{_SMALL}\s++)++")
_MIX = np.array(
    [0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9, 0xD6E8FEB86659FD93], np.uint64
)


@dataclass(frozen=True)
class Cells:
    """`blanks` has, for each empty row, the number of other rows above it."""

    codes: Ints
    widths: Ints
    lines: Ints
    blanks: Ints
    words: list[str]

    def __len__(self) -> int:
        return len(self.widths)

    @cached_property
    def starts(self) -> NDArray[np.int64]:
        return np.concatenate([[0], np.cumsum(self.widths, dtype=np.int64)])

    @cached_property
    def width(self) -> int:
        """That of every row, or 0 if they differ."""
        return int(self.widths[0]) if len(self) and self.widths.min() == self.widths.max() else 0

    def column(self, k: int) -> Ints:
        """Of the rows that reach it."""
        if self.width > k:
            return self.codes[k :: self.width]
        return self.codes[self.starts[:-1][self.widths > k] + k]

    @cached_property
    def pairs(self) -> Ints:
        """The first two cells of each row that has two."""
        if self.width > 1:
            return self.codes.reshape(-1, self.width)[:, :2]
        return self.codes.take(self.starts[:-1][self.widths > 1, None] + np.arange(2))

    @cached_property
    def alone(self) -> Ints:
        return self.codes[:0] if self.width > 1 else self.column(0)[self.widths == 1]

    @cached_property
    def extras(self) -> Ints:
        """What follows the first two cells of a row."""
        if self.width:
            return self.codes.reshape(-1, self.width)[:, 2:].ravel()
        return self.codes[np.arange(len(self.codes)) - self.starts[:-1].repeat(self.widths) > 1]

    def row(self, k: int) -> list[int]:
        start = int(self.widths[:k].sum())
        return list(self.codes[start : start + self.widths[k]].tolist())

    def below(self, k: int) -> Cells:
        """Without the first k rows."""
        codes, blanks = self.codes[self.widths[:k].sum() :], self.blanks[self.blanks >= k] - k
        return replace(
            self, codes=codes, widths=self.widths[k:], lines=self.lines[k:], blanks=blanks
        )

    def without_last_row(self) -> Cells:
        rows = len(self) - 1
        codes, blanks = self.codes[: self.starts[rows]], self.blanks[self.blanks <= rows]
        return Cells(codes, self.widths[:rows], self.lines[:rows], blanks, self.words)

    def text(self, code: int) -> str:
        return str(code) if code >= 0 else self.words[~code]

    def line_of(self, code: int) -> int:
        return int(
            self.lines[np.searchsorted(self.starts, np.argmax(self.codes == code), "right") - 1]
        )

    def place_of_end(self, code: int) -> tuple[int, int]:
        """The first line that has this code among its first two cells, and which of the two."""
        places = np.flatnonzero(self.codes == code)
        rows = np.searchsorted(self.starts, places, "right") - 1
        columns = places - self.starts[rows]
        first = np.argmax(columns < 2)
        return int(self.lines[rows[first]]), int(columns[first])

    def draft(self, ends: Ints, others: Ints, directed: bool) -> Draft:
        """The graph with these edges, and these further vertices."""
        check_edges(ends.size // 2)
        used = np.concatenate([ends.ravel(), others])
        if len(used) and (low := int(used.min())) < 0:
            numbers = np.unique(used[used >= 0])
            dense = (
                np.where(used < 0, ~used, np.searchsorted(numbers, used) + ~low + 1)
                if len(numbers)
                else ~used
            )
            first = np.full(dense.max() + 1, len(used), np.int32)
            np.minimum.at(first, dense, np.arange(len(used), dtype=np.int32))
            order = np.argsort(first, kind="stable")[: np.count_nonzero(first < len(used))]
            check_vertices(len(order))
            first[order] = np.arange(len(order))
            texts = [*self.words[: ~low + 1], *map(str, numbers.tolist())]
            names = [texts[k] for k in order.tolist()]
            return named_draft(names, first[dense[: ends.size]], directed, None, [])
        labels, ranks = _ranked(used)
        check_vertices(len(labels))
        return Draft(labels, ranks[: ends.size], directed)


def _ranked(numbers: Ints) -> tuple[Sequence[Hashable], NDArray[np.integer]]:
    """The distinct numbers in rising order, and the place of each number among them."""
    if len(numbers) and numbers.max() <= 8 * len(numbers):
        present = np.zeros(numbers.max() + 1, bool)
        present[numbers] = True
        values = np.flatnonzero(present).astype(np.int32)
    else:
        values = np.unique(numbers)
    if len(values) and values[-1] - values[0] == len(values) - 1:
        return range(values[0], values[-1] + 1), numbers - values[0]
    if len(values) and values[-1] <= 8 * len(numbers):
        return values.tolist(), np.cumsum(present, dtype=np.int32)[numbers] - 1
    return values.tolist(), np.searchsorted(values, numbers)


class Words(dict[str, int]):
    """The code of each label. An accent has one spelling."""

    def __init__(self) -> None:
        super().__init__()
        self.listed = ["0.5", "-1"]  # For NUMBER and NEGATIVE.
        self._cache = np.zeros((0, 2), np.uint64)

    def __missing__(self, text: str) -> int:
        if _ONE_SMALL.fullmatch(text):
            return int(text)
        word = text if text.isascii() else unicodedata.normalize("NFC", text)
        if word not in self:
            check_vertices(len(self) - 100)
            self[word] = ~len(self.listed)
            self.listed.append(word)
        return self[word]

    def extra(self, text: str) -> int:
        """For a field that may be a weight."""
        if (
            text in self
            or (text.isdecimal() and len(text) < 4)
            or _ONE_SMALL.fullmatch(text)
            or table.number(text) is None
        ):
            return self[text]
        return NEGATIVE if text[0] == "-" and text[1:].isdecimal() else NUMBER

    def of_all(self, fields: list[str], *, weights: bool) -> NDArray[np.integer]:
        if _ALL_SMALL.fullmatch(text := " ".join([*fields, ""])):
            return np.fromstring(text, np.int32, sep=" ")
        if weights:
            return np.full(len(fields), NUMBER)
        if not text.isascii() or (raw := np.array(fields, "S")).itemsize > 8 * len(_MIX):
            return np.fromiter(map(self.__getitem__, fields), np.int32)
        # A large dict misses the processor's cache at each step in turn. An array of the labels'
        # own bytes misses it too, but for a whole block at once.
        size = max(-(-raw.itemsize // 8), self._cache.shape[1] - 1)
        bits = min(max(8 * len(self), 1 << 18).bit_length() | 1, 24 - size // 2)
        if self._cache.shape != (1 << bits, size + 1):
            self._cache = np.zeros((1 << bits, size + 1), np.uint64)
        keys = raw.astype(f"S{8 * size}").view(np.uint64).reshape(-1, size)
        mixed = keys @ _MIX[:size]
        slots = ((mixed ^ mixed >> np.uint64(32)) * _MIX[1] >> np.uint64(64 - bits)).astype(np.intp)
        rows = self._cache.take(slots, axis=0)
        missed = np.flatnonzero((rows[:, 1:] != keys).any(axis=1))
        codes = np.array([self[fields[k]] for k in missed.tolist()], np.int64)
        rows[missed, 0], rows[missed, 1:] = codes.view(np.uint64), keys[missed]
        self._cache[slots[missed]] = rows[missed]
        return np.asarray(rows[:, 0].view(np.int64))


class Loader:
    """With `columns`, a row is cut down to those two."""

    def __init__(self, columns: tuple[int, int] | None) -> None:
        self.words = Words()
        self._columns = columns
        self._codes, self._widths, self._lines, self._blanks = (array("i") for _ in range(4))

    def add(self, rows: Iterable[table.Row]) -> None:
        words = self.words
        for line, fields in rows:
            if not fields:
                self._blanks.append(len(self._widths))
                continue
            if isinstance(fields, table.Block):
                self._add_block(line, fields)
            else:
                if self._columns:
                    fields = [fields[k] if k < len(fields) else "" for k in self._columns]
                self._codes.extend(
                    [*map(words.__getitem__, fields[:2]), *map(words.extra, fields[2:])]
                )
                self._widths.append(len(fields))
                self._lines.append(line)
            check_edges(max(len(self._widths), len(self._codes) // 4), line)

    def _add_block(self, line: int, fields: list[str]) -> None:
        width = len(fields) // BLOCK_LINES
        if max(self._columns or (0,)) >= width:
            raise InputError("the row lacks one of the two ends of its edge", line=line)
        taken = enumerate(self._columns or range(width))
        columns = [self.words.of_all(fields[k::width], weights=at > 1) for at, k in taken]
        self._codes.frombytes(np.stack(columns, axis=1).astype(np.int32).tobytes())
        self._widths.frombytes(np.full(BLOCK_LINES, len(columns), np.int32).tobytes())
        self._lines.frombytes(np.arange(line, line + BLOCK_LINES, dtype=np.int32).tobytes())

    def cells(self) -> Cells:
        parts = (self._codes, self._widths, self._lines, self._blanks)
        codes, widths, lines, blanks = (np.asarray(part, np.int32) for part in parts)
        return Cells(codes, widths, lines, blanks, self.words.listed)
