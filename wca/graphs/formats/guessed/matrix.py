"""Adjacency matrices as text or CSV, with or without labels. Any entry but 0 is an arc."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common import table
from wca.graphs.formats.common.draft import Draft, Drafts, Options, attempt, orient
from wca.graphs.formats.common.entries import Entries
from wca.graphs.formats.common.labels import INTEGER, Names, named_draft
from wca.graphs.formats.common.limits import check_matrix
from wca.graphs.formats.common.missing import MissingValue, is_missing
from wca.graphs.formats.common.source import Line, Lines
from wca.graphs.formats.common.table import Row
from wca.graphs.formats.guessed.rule import Doubt, whole_block
from wca.graphs.graph import Ints

_PACKED = re.compile(r"[01]{2,}")
BINARY = {"0", "1"}
_DASHES = {"-", "–", "—"}  # As an entry, a dash means no arc.
_MOST_AHEAD = 3000  # Rows that are held in memory to see whether the first is a header.


class _Rows:
    """The rows of a text, with a look at the next few."""

    def __init__(self, lines: Lines) -> None:
        self._rows, self._ahead = split(lines), deque[Row]()
        self.line = 0  # Of the row that was last taken.

    def __iter__(self) -> _Rows:
        return self

    def __next__(self) -> Row:
        row = self._ahead.popleft() if self._ahead else next(self._rows)
        self.line = row[0]
        return row

    def adjoining(self, most: int) -> int:
        """How many rows follow with no blank line between, counted up to `most`."""
        self._ahead.extend(islice(self._rows, max(most - len(self._ahead), 0)))
        return sum(row[0] == self.line + k for k, row in enumerate(islice(self._ahead, most), 1))


def read(lines: Lines, options: Options) -> Drafts:
    rows = _Rows(lines)

    def block(first: Row) -> Drafts:
        yield attempt(partial(_matrix, first, rows, options))
        while rows.adjoining(1):
            yield attempt(partial(_matrix, next(rows), rows, options))

    for first in rows:
        yield from whole_block(block(first))
        while rows.adjoining(1):  # After a fault, the next matrix starts after a gap.
            next(rows)


def plausible(head: list[Line], options: Options) -> list[Draft]:
    """The matrices in a short file, if each has the empty diagonal that other tables lack."""
    found = list(read(iter(head), options))
    drafts = [replace(each, format="matrix") for each in found if isinstance(each, Draft)]
    bits = all(set(row[-2:]) <= BINARY for _, row in list(split(iter(head)))[-2:])
    for draft in drafts:
        tails, heads = np.asarray(draft.ends).reshape(-1, 2).T
        side = len(draft.labels)
        if side < 2 or (side == 2 and not bits) or (tails == heads).any():
            return []
    return drafts if len(drafts) == len(found) else []


def is_evident(head: list[Line], whole: bool) -> bool:
    """Whether the rows, read as edges, could only give loops and repeats, or are too wide."""
    rows = [fields for _, fields in split(iter(head))]
    body = rows[2:] or rows[-1:]
    width = max(map(len, body), default=0)
    values = [list(map(_likely_value, fields[:64])) for fields in body]
    if width > 3 and all(value in (0, 1) for row in values for value in row[1:]):
        return True
    bits = all(set(row) <= BINARY or len(row) < 3 or not _numeric(row) for row in rows)
    if width == 3 and bits and all(set(row) <= BINARY for row in rows[-2:]):
        return True
    if whole and width == 3 and len(rows) in (3, 4) and _is_small_matrix(rows[-3:]):
        return len(plausible(head, Options())) == 1
    if not whole:
        return width > 30 and {width} == set(map(len, body)) and any(0 in r[1:] for r in values)
    if width > 3 and _has_even_diagonal(rows):
        return True
    return width > 3 and len(plausible(head, Options())) == 1


def _is_small_matrix(rows: list[list[str]]) -> bool:
    """Three rows of three could be weighted edges, but hardly if they are bits or symmetric."""
    if any(len(row) != 3 for row in rows):
        return False
    if all(row[k] in _DASHES for k, row in enumerate(rows)):
        return True
    values = np.array([list(map(table.number, row)) for row in rows], float)
    return bool(np.isin(values, (0, 1)).all() or (values == values.T).all())


def _has_even_diagonal(rows: list[list[str]]) -> bool:
    """Whether the rows end in a square whose diagonal is all 0, or all one larger mark.

    Those are the ways to say that there are no loops, in a matrix of weights or of costs.
    """
    side = min(len(rows), len(rows[-1]))
    if side < 4 or max(len(rows), len(rows[-1])) > side + 1:
        return False
    square = [list(map(_likely_value, row[-side:])) for row in rows[-side:]]
    if any(len(row) < side or None in row for row in square):
        return False
    values = np.array(square, float)
    diagonal = np.unique(values.diagonal())
    return len(diagonal) == 1 and (diagonal[0] == 0 or not (values > diagonal[0]).any())


def split(lines: Lines) -> Iterator[Row]:
    """The rows, also where they are written `[0 1 1]` or `011`."""
    bare = (
        (number, text.strip(" [],") if "]" in text[-3:] and "[" in text[:3] else text)
        for number, text in lines
    )
    for number, fields in table.rows(bare):
        yield (
            number,
            list(fields[0]) if len(fields) == 1 and _PACKED.fullmatch(fields[0]) else fields,
        )


def _matrix(first: Row, rows: _Rows, options: Options) -> Draft:
    notes: list[str] = []
    header, body, labelled = _layout(first, rows, options, notes)
    n = len(header) if header else len(body[0][1]) - labelled
    check_matrix(n, first[0])
    entries, row_labels, line = Entries(options), list[str](), first[0]
    has_dash = has_zero = False  # Off the diagonal.
    for line, fields in islice(chain(body, rows), n):
        if len(fields) != n + labelled:
            raise InputError(
                f"expected a row of {n} entries, found {len(fields) - labelled}", line=line
            )
        row, texts = len(row_labels), fields[labelled:]
        values = _values(fields, labelled, line, options)
        entries.add_row(row, values, line)
        del texts[row]
        dashes = 0 if _DASHES.isdisjoint(texts) else sum(map(texts.count, _DASHES))
        has_dash |= dashes > 0
        has_zero |= int(np.count_nonzero(np.delete(values, row) == 0)) > dashes
        if has_dash and has_zero and options.nonedge is None:
            cause = "it has both dashes and zeros; if a 0 also means no edge, give --nonedge 0"
            raise InputError(cause, line=line)
        row_labels.append(fields[0])
    if len(row_labels) < n:
        sizes = f"{n} columns and {len(row_labels)} rows"
        raise InputError(f"the matrix has {sizes}: it is truncated, or not square", line=line)
    arcs = entries.arcs(n, notes, first[0])
    if header or labelled:
        draft = _named(header or row_labels, row_labels if labelled else header, arcs, first[0])
    else:
        draft = Draft(range(n), arcs, True, first[0])
    return orient(replace(draft, notes=notes + draft.notes, is_matrix=True), options)


def _named(header: list[str], row_labels: list[str], arcs: Ints, line: int) -> Draft:
    names = Names()
    columns, tails = [names[label] for label in header], [names[label] for label in row_labels]
    if not len(names.labels) == len(set(columns)) == len(set(tails)) == len(header):
        raise InputError("the rows and the columns need the same labels, each once", line=line)
    arcs[:, 0] = np.array(tails)[arcs[:, 0]]
    return named_draft(names.labels, arcs, True, line, [])


def _layout(
    first: Row, rows: _Rows, options: Options, notes: list[str]
) -> tuple[list[str], list[Row], bool]:
    """The column labels, the rows that were read ahead, and whether rows start with a label."""
    for _ in range(3):
        top = first[1]
        if top in (["0"], ["1"]) or (set(top) <= BINARY and len(top) > 1 and not options.header):
            return [], [first], False
        if (second := next(rows, None)) is None:
            break
        below, numeric = second[1], _numeric(top)
        if options.header is None and _opens_a_dashed_diagonal(top, below):
            return [], [first, second], False
        if _are_entries(below[1:]) and options.header is not False:
            if len(below) == len(top) + 1 and below[0] in top:
                return top, [second], True
            if (
                len(below) == len(top) > 1
                and not numeric
                and below[0] in top[1:]
                and (
                    not _are_entries(top[1:]) or len(set(top[1:])) == len(top) - 1 > 1 or not top[0]
                )
            ):
                return top[1:], [second], True
            names = options.header or not _are_entries(top[1:]) or _heads_numbers(top, below, rows)
            if len(below) == len(top) and _are_entries(below) and names:
                return top, [second], False
        if len(below) == len(top) > 1 and _are_entries(top[1:]):
            return [], [first, second], not (numeric or top[0] in _DASHES)
        if top != [str(len(below))]:
            notes.append(f"the row {excerpt(' '.join(top))} was skipped as a title")
        first = second
    raise InputError("expected the rows of a square matrix", line=first[0])


def _opens_a_dashed_diagonal(top: list[str], below: list[str]) -> bool:
    """Raises `Doubt` if the first dash could also be the corner above numbered rows."""
    if not (len(top) == len(below) > 1 and {top[0], below[1]} <= _DASHES and _are_entries(top)):
        return False
    if _counts(top[1:]) and below[0] == top[1]:
        raise Doubt("the first row may number the columns (--header), or not (--no-header)")
    return True


def _counts(fields: list[str]) -> bool:
    return fields in ([str(k + start) for k in range(len(fields))] for start in (0, 1))


def _heads_numbers(top: list[str], below: list[str], rows: _Rows) -> bool:
    """Whether a row of numbers names the columns: they count, or a whole matrix stands below."""
    n = len(top)
    if len(set(top)) < n or not all(map(INTEGER.fullmatch, top)):
        return False
    if _counts(top) and set(below) <= BINARY:
        return True
    return n <= _MOST_AHEAD and rows.adjoining(n) == n - 1


def _numeric(fields: list[str]) -> bool:
    """Whether these could be entries. A blank or a dash in front is more likely a corner."""
    if fields and table.number(fields[0]) is None:
        return False
    return _are_entries(fields)


def _are_entries(fields: list[str]) -> bool:
    return all(field in BINARY or _likely_value(field) is not None for field in fields)


def _likely_value(field: str) -> float | None:
    """The value of an entry, for telling a matrix from other tables. A gap counts as 0."""
    value = table.number(field)
    if value is None and (not field or field in _DASHES or is_missing(field)):
        return 0
    return value


def _values(fields: list[str], first: int, line: int, options: Options) -> NDArray[np.float64]:
    """The entries of a row, which begin at the field `first`."""
    try:
        return np.array(list(map(float, fields[first:])))
    except ValueError:
        no_arc = 0 if options.nonedge is None else options.nonedge
        values = [no_arc if each in _DASHES else table.number(each) for each in fields[first:]]
    if None not in values:
        return np.array(values)
    at = first + values.index(None)
    if is_missing(fields[at]):
        raise MissingValue(fields[at], f"column {at + 1}", line)
    fault = f"holds {excerpt(fields[at])}, which is not a number" if fields[at] else "is blank"
    raise InputError(f"column {at + 1} {fault}; use 0 for no edge", line=line)
