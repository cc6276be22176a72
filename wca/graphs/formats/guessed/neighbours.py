"""Tables whose rows are lists of neighbours: METIS, and bare lists."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wca.base.errors import InputError
from wca.graphs.formats.common.draft import (
    Draft,
    Options,
    as_lists,
    is_symmetric,
    neighbour_lists,
    orient,
)
from wca.graphs.formats.common.limits import check_edges, check_vertices
from wca.graphs.formats.guessed.cells import Cells
from wca.graphs.formats.guessed.rule import Doubt
from wca.graphs.graph import Ints


def with_blanks(cells: Cells) -> Ints:
    """The widths of all rows. An empty one is a vertex with no neighbour."""
    return np.insert(cells.widths, cells.blanks, 0)


def metis(cells: Cells, options: Options) -> Draft:
    line, body = int(cells.lines[0]), cells.below(1)
    # Leading zeros make a word of the third number, whose digits announce sizes and weights.
    head = [cells.text(code) for code in cells.row(0)]
    if not 2 <= len(head) <= 4 or not all(text.isdecimal() and len(text) < 19 for text in head):
        raise InputError("expected the numbers of vertices and edges", line=line)
    order, size, kind, weights = (*map(int, head), *(0, 1)[len(head) - 2 :])
    check_vertices(order, line)
    check_edges(size, line)
    if str(kind).strip("01") or kind > 111 or not order or len(body) > order:
        raise InputError(f"expected a known format, and the rows of {order} vertices", line=line)
    widths = body.widths if len(body) == order else with_blanks(body)
    widths = np.pad(widths, (0, int(len(widths) == order - 1)))  # The last line end may be missing.
    if len(widths) < order or widths[order:].any():
        raise InputError(f"expected the rows of {order} vertices", line=int(cells.lines[-1]))
    skip, step, widths = kind // 100 + kind // 10 % 10 * weights, 1 + kind % 10, widths[:order]
    place = np.arange(len(body.codes)) - np.repeat(np.cumsum(widths) - widths, widths) - skip
    arcs = None
    if (widths >= skip).all() and not ((widths - skip) % step).any():
        arcs = as_lists(body.codes[(place >= 0) & (place % step == 0)], (widths - skip) // step, 1)
    if arcs is None or len(arcs) != 2 * size or not is_symmetric(arcs):
        raise InputError(f"the rows do not list {size} edges, each at both its ends", line=line)
    return Draft(range(1, order + 1), arcs[arcs[:, 0] < arcs[:, 1]], False, line, format="metis")


def bare(cells: Cells, options: Options) -> Draft:
    """Row k lists the neighbours of vertex k, from 0 or 1. When told, they may be successors."""
    shapes = [cells.widths, with_blanks(cells)][: 1 + bool(len(cells.blanks))]
    if drafts := [draft for widths in shapes if (draft := neighbour_lists(cells.codes, widths))]:
        if len(drafts) > 1 or len(cells) in cells.blanks:
            raise Doubt("an empty row may be a vertex; remove it, or write lists as '0: 1 2'")
        return replace(drafts[0], format="neighbours")
    if options.format and len(fitting := successors(cells, shapes[-1], options)) == 1:
        return fitting[0]
    raise InputError("the rows are not the neighbours of the vertices 0, 1, ... or 1, 2, ...")


def successors(cells: Cells, widths: Ints, options: Options) -> list[Draft]:
    """The digraphs, from 0 or from 1, whose vertices have these rows as their successors.

    Any small numbers can be read so. As a guess, the reading needs about one row for each.
    """
    if not options.may_lose and len(widths) > cells.codes.max() + 2:
        return []
    found = ((base, as_lists(cells.codes, widths, base)) for base in (0, 1))
    return [
        orient(Draft(range(base, base + len(widths)), arcs, True), options)
        for base, arcs in found
        if arcs is not None
    ]


def headed(cells: Cells, options: Options) -> Draft:
    """Each row is a vertex and then its neighbours, as `--format adjlist` reads it."""
    tails = cells.column(0)
    if cells.widths.max() > 2 and len(np.unique(tails[:1000])) == len(tails[:1000]):
        arcs = np.stack(
            [tails.repeat(cells.widths - 1), np.delete(cells.codes, cells.starts[:-1])], axis=1
        )
        draft = cells.draft(arcs, tails, True)
        has_each_list = len(draft.labels) == len(tails) == len(np.unique(tails))
        if has_each_list and is_symmetric(draft.ends) and len(np.unique(arcs, axis=0)) == len(arcs):
            return replace(orient(draft, options), format="adjlist")
    raise InputError("the rows are not vertices with their neighbours")
