"""Edge lists that begin with their sizes: a row `N`, or rows `N M` with M edges after each."""

from __future__ import annotations

import numpy as np

from wca.base.errors import InputError
from wca.graphs.formats.common.draft import Draft, Options, is_symmetric
from wca.graphs.formats.common.limits import check_edges, check_vertices
from wca.graphs.formats.guessed.cells import Cells
from wca.graphs.formats.guessed.rule import Doubt
from wca.graphs.graph import Ints

END_MARK = "-1"  # It ends the edges in TSPLIB, and in many programs.
NOTE = "its first row was read as the graph's size; --no-header keeps it"


def sized(order: int, ends: Ints, line: int, options: Options) -> Draft | None:
    """The graph on 1, ..., N, or on 0, ..., N - 1 if 0 is used. None if the ends do not fit."""
    base = int(not ends.size or ends.min() > 0)
    if ends.size and (ends.min() < 0 or ends.max() >= base + order):
        return None
    check_vertices(order, line)
    check_edges(ends.size // 2, line)
    return Draft(range(base, base + order), ends - base, bool(options.directed), line, [NOTE])


def without_end_mark(cells: Cells) -> Cells:
    """The rows above a last row that is only the end mark, or else all."""
    if len(cells) > 2 and cells.widths[-1] == 1 and cells.text(cells.codes[-1]) == END_MARK:
        return cells.without_last_row()
    return cells


def graphs(cells: Cells, options: Options) -> list[Draft] | None:
    """The graphs, if the sizes account for every row. Their own number may stand first."""
    for first in (0, 1) if cells.widths[0] == 1 else (0,):
        for by_row in (True, False):
            drafts = _records(cells, first, by_row, options)
            if not drafts or (first and len(drafts) != cells.codes[0]):
                continue
            if not by_row and options.directed is None and any(map(_has_sorted_arcs, drafts)):
                raise Doubt(
                    "the pairs are sorted as nauty lists arcs; give --directed or --undirected"
                )
            return drafts
    return None


def _records(cells: Cells, row: int, by_row: bool, options: Options) -> list[Draft] | None:
    """An edge has a row of its own, which may have weights; or else rows hold any pairs."""
    codes, widths, drafts, at = cells.codes, cells.widths, [], row
    while row < len(cells):
        head = codes[at : at + 2].tolist()
        body = row + (2 if widths[row] == 1 else 1)
        if len(head) < 2 or min(head) < 0 or (widths[row] == 1 and widths[row + 1] != 1):
            return None
        order, size = head
        if not order and body not in cells.blanks:  # An end mark; nauty leaves a row for no edges.
            return None
        if by_row:
            end, width = body + size, int(widths[body]) if size and body < len(cells) else 2
            if (
                widths[row] > 2
                or end > len(cells)
                or width < 2
                or (widths[body:end] != width).any()
            ):
                return None
        else:
            end, width = int(np.searchsorted(cells.starts, at + 2 + 2 * size)), 2
            if (
                end > len(cells)
                or cells.starts[end] != at + 2 + 2 * size
                or (widths[body:end] % 2).any()
            ):
                return None
        ends = codes[at + 2 : at + 2 + width * size].reshape(size, width)[:, :2]
        if not (draft := sized(order, ends, int(cells.lines[row]), options)):
            return None
        drafts.append(draft)
        row, at = end, at + 2 + width * size
    return drafts


def _has_sorted_arcs(draft: Draft) -> bool:
    ends = np.asarray(draft.ends)
    rising = (np.diff(ends.astype(np.int64) @ [1 << 32, 1]) > 0).all()
    return bool(rising and (ends[:, 0] > ends[:, 1]).any() and not is_symmetric(ends))


def could_be_edges(cells: Cells, drafts: list[Draft]) -> bool:
    """Whether the size rows also pass for edges: no loop, and no label far beyond the others."""
    if cells.width != 2:
        return False
    sizes = np.array([(len(each.labels), np.size(each.ends) // 2) for each in drafts])
    if (sizes[:, 0] == sizes[:, 1]).any():
        return False
    if len(drafts) > 1:
        return bool(sizes[:, 1].max() <= sizes[:, 0].max() + 1)
    (order, size), rest = sizes[0], cells.below(1).codes
    beside = order <= rest.max(initial=0) + 1 and size <= order + 1
    return bool(beside and (order in rest or size <= rest.max(initial=0)))


def refuse_miscount(cells: Cells, options: Options) -> None:
    """A first row that looks like `N M` and like no edge, where M edges do not follow."""
    head, body = cells.row(0), cells.below(1)
    if len(head) < 2 or min(head[:2]) < 0 or not len(body):
        return
    order, size = head[:2]
    ends = body.pairs[: max(size, 1)] if len(body.pairs) else body.alone
    if ends.min() < 0 or ends.max() > order - (0 in ends):
        return
    unused = order not in body.pairs and size not in body.pairs
    if options.header or unused or size == order or size > order + 1 or len(head) != body.width:
        cause = f"the first row '{order} {size}' declares {size} edges, but {len(body)} rows follow"
        raise InputError(cause, line=int(cells.lines[0]))
