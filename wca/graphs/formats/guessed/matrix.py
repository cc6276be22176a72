"""Adjacency matrices as text or CSV, with or without labels. Any entry but 0 is an arc."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common import table
from wca.graphs.formats.common.draft import Draft, Drafts, Options, attempt, new_ends, orient
from wca.graphs.formats.common.labels import Names, named_draft
from wca.graphs.formats.common.limits import check_edges, check_matrix
from wca.graphs.formats.common.source import Line, Lines
from wca.graphs.formats.common.table import Row

_PACKED = re.compile(r"[01]{2,}")
BINARY = {"0", "1"}


def read(lines: Lines, options: Options) -> Drafts:
    rows = split(lines)
    while first := next(rows, None):
        draft = attempt(partial(_matrix, first, rows, options))
        yield draft
        if isinstance(draft, InputError):  # The next matrix starts after a gap.
            rows = _after_gap(rows, draft.line or 0)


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
    values = [[table.number(field) for field in fields[:64]] for fields in body]
    if width > 3 and all(value in (0, 1) for row in values for value in row[1:]):
        return True
    bits = all(set(row) <= BINARY or len(row) < 3 or not _numeric(row) for row in rows)
    if width == 3 and bits and all(set(row) <= BINARY for row in rows[-2:]):
        return True
    if not whole:
        return width > 30 and {width} == set(map(len, body)) and any(0 in r[1:] for r in values)
    drafts = plausible(head, Options())
    symmetric = width == 3 and rows == [list(column) for column in zip(*rows, strict=False)]
    return len(drafts) == 1 and (width > 3 or symmetric)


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


def _after_gap(rows: Iterator[Row], line: int) -> Iterator[Row]:
    for row in rows:
        if row[0] > line + 1:
            return chain([row], rows)
        line = row[0]
    return rows


def _matrix(first: Row, rows: Iterator[Row], options: Options) -> Draft:
    notes: list[str] = []
    header, body, labelled = _layout(first, rows, options, notes)
    n = len(header) if header else len(body[0][1]) - labelled
    check_matrix(n, first[0])
    ends, row_labels, line = new_ends(), [], first[0]
    for u, (line, fields) in enumerate(islice(chain(body, rows), n)):
        if len(fields) != n + labelled:
            raise InputError(
                f"expected a row of {n} entries, found {len(fields) - labelled}", line=line
            )
        row_labels.append(fields[0])
        for v, entry in enumerate(fields[labelled:]):
            if entry != "0" and (entry == "1" or _value(entry, line)):
                ends.extend((u, v))
        check_edges(len(ends) // 2, line)
    if len(row_labels) < n:
        raise InputError(f"the matrix is truncated: {n} columns, {len(row_labels)} rows", line=line)
    if not (header or labelled):
        return orient(Draft(range(n), np.asarray(ends), True, first[0], notes), options)
    names, arcs = Names(), np.asarray(ends).reshape(-1, 2)
    columns = [names[label] for label in header or row_labels]
    tails = [names[label] for label in row_labels] if labelled else columns
    if not len(names.labels) == len(set(columns)) == len(set(tails)) == n:
        raise InputError("the rows and the columns need the same labels, each once", line=first[0])
    arcs[:, 0] = np.array(tails)[arcs[:, 0]]
    return orient(named_draft(names.labels, arcs, True, first[0], notes), options)


def _layout(
    first: Row, rows: Iterator[Row], options: Options, notes: list[str]
) -> tuple[list[str], list[Row], bool]:
    """The column labels, the rows that were read ahead, and whether rows start with a label."""
    for _ in range(3):
        top = first[1]
        if top in (["0"], ["1"]) or (set(top) <= BINARY and len(top) > 1 and not options.header):
            return [], [first], False
        if (second := next(rows, None)) is None:
            break
        below, numeric = second[1], _numeric(top)
        if _numeric(below[1:]) and options.header is not False:
            if len(below) == len(top) + 1 and below[0] in top:
                return top, [second], True
            if (
                len(below) == len(top) > 1
                and not numeric
                and below[0] in top[1:]
                and (not _numeric(top[1:]) or len(set(top[1:])) == len(top) - 1 > 1 or not top[0])
            ):
                return top[1:], [second], True
            counting = top in ([str(k + start) for k in range(len(top))] for start in (0, 1))
            names = options.header or not _numeric(top[1:]) or (counting and set(below) <= BINARY)
            if len(below) == len(top) and _numeric(below) and names:
                return top, [second], False
        if len(below) == len(top) > 1 and _numeric(top[1:]):
            return [], [first, second], not numeric
        if top != [str(len(below))]:
            notes.append(f"the row {excerpt(' '.join(top))} was skipped as a title")
        first = second
    raise InputError("expected the rows of a square matrix", line=first[0])


def _numeric(fields: list[str]) -> bool:
    return all(field in BINARY or table.number(field) is not None for field in fields)


def _value(entry: str, line: int) -> float:
    value = table.number(entry)
    if value is None or not math.isfinite(value):
        raise InputError(
            f"the entry {excerpt(entry)} is not a number; use 0 for no edge", line=line
        )
    return value
