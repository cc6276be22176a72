"""What nauty's listg and showg print: a title or an order, then lists, edges or a matrix."""

from __future__ import annotations

import re
from functools import partial

import numpy as np
from numpy.typing import NDArray

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.draft import Draft, Drafts, Options, attempt, orient, sections
from wca.graphs.formats.common.limits import check_edges, check_matrix, check_vertices
from wca.graphs.formats.common.source import Line, Lines

TITLE = re.compile(r"Graph \d+, order (\d{1,18})\.")
ORDER = re.compile(r"(0|[1-9]\d{0,17})")
_LIST = re.compile(r"\s*(\d{1,9}) ?:((?:\s*+\d{1,9}\b)*+)\s*;")
_NUMBERS = re.compile(r"(?:\d{1,9}\b\s*)++")


def read(lines: Lines, options: Options) -> Drafts:
    rows = ((number, text.strip()) for number, text in lines if text.strip())
    rows = (row for row in rows if not row[1].startswith("#"))
    for section in sections(rows, lambda text: text.startswith("Graph")):
        for line, text in section:
            title = TITLE.fullmatch(text)
            if not (head := title or ORDER.fullmatch(text)):
                yield InputError(f"expected 'Graph K, order N.', found {excerpt(text)}", line=line)
                break
            draft = attempt(partial(_graph, int(head[1]), section, bool(title), options))
            draft.line = draft.line or line
            if title and isinstance(draft, Draft) and (more := next(section, None)):
                draft = InputError(f"{excerpt(more[1])} is one row too many", line=more[0])
            yield draft
            if isinstance(draft, InputError):
                break


def _graph(order: int, rows: Lines, titled: bool, options: Options) -> Draft:
    check_vertices(order)
    first = next(rows, None) if order or titled else None
    if first is None and order < 2:
        return Draft(range(order), np.zeros(0, int), False)
    if first is None:
        raise InputError("the graph is truncated")
    if ":" in first[1]:
        return _lists(order, first, rows, options)
    if titled and re.fullmatch(rf"{order} \d{{1,9}}", first[1]):
        return _edges(order, first, rows, options)
    return _matrix(order, first, rows, options)


def _following(rows: Lines, line: int) -> Line:
    if (row := next(rows, None)) is None:
        raise InputError("the graph is truncated", line=line)
    return row


def _lists(order: int, first: Line, rows: Lines, options: Options) -> Draft:
    line, lists, base, listed = first[0], [], 0, 0
    for v in range(order):
        line, text = _following(rows, line) if v else first
        parts = [text]
        while not parts[-1].endswith(";") and len(parts) <= order:  # A long list wraps.
            parts.append(_following(rows, line)[1])
        found = _LIST.fullmatch(" ".join(parts))
        base = int(found[1]) if found and not v else base
        if not found or int(found[1]) != base + v:
            raise InputError(f"expected the list of {base + v}, found {excerpt(text)}", line=line)
        lists.append(np.array(found[2].split(), np.int32))
        check_edges(listed := listed + len(lists[-1]), line)
    tails = np.repeat(np.arange(order), list(map(len, lists)))
    return _draft(order, base, np.stack([tails, np.concatenate(lists) - base], axis=1), options)


def _edges(order: int, first: Line, rows: Lines, options: Options) -> Draft:
    line, size = first[0], int(first[1].split()[1])
    check_edges(size, line)
    parts, left = [np.zeros(0, np.int32)], 2 * size
    while left > 0:
        line, text = _following(rows, line)
        if not _NUMBERS.fullmatch(text) or (left := left - len(text.split())) < 0:
            raise InputError(f"{excerpt(text)} is not among {size} edges", line=line)
        parts.append(np.array(text.split(), np.int32))
    ends = np.concatenate(parts).reshape(-1, 2)
    base = int(size > 0 and ends.max() == order)
    return _draft(order, base, ends - base, options)


def _matrix(order: int, first: Line, rows: Lines, options: Options) -> Draft:
    check_matrix(order, line := first[0])
    triangle = len(first[1].replace(" ", "")) == order - 1
    arcs, listed = [np.zeros((0, 2), int)], 0
    for u in range(order - triangle):
        line, text = _following(rows, line) if u else first
        start, bits = (u + 1) * triangle, text.replace(" ", "")
        if len(bits) != order - start or bits.strip("01"):
            raise InputError(f"expected {order - start} bits, found {excerpt(text)}", line=line)
        heads = start + np.flatnonzero(np.frombuffer(bits.encode(), np.uint8) & 1)
        arcs.append(np.stack([np.full_like(heads, u), heads], axis=1))
        check_edges(listed := listed + len(heads), line)
    draft = Draft(range(order), np.concatenate(arcs), False, format="matrix")
    return draft if triangle else orient(draft, options)


def _draft(order: int, base: int, arcs: NDArray[np.integer], options: Options) -> Draft:
    if len(arcs) and not 0 <= arcs.min() <= arcs.max() < order:
        raise InputError(f"a vertex is not between {base} and {base + order - 1}")
    draft = Draft(range(base, base + order), arcs, False)
    if options.directed is None and len(arcs) and (arcs[:, 0] <= arcs[:, 1]).all():
        draft.notes.append("each edge is listed at one end only; for arcs, give --directed")
        return draft
    return orient(draft, options)
