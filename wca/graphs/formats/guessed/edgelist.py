"""Edge lists, CSV and TSV: two labels a row, perhaps with weights, or below their sizes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wca.base.errors import InputError
from wca.graphs.formats.common.draft import Draft, Options
from wca.graphs.formats.guessed import counted, tokens
from wca.graphs.formats.guessed.cells import Cells
from wca.graphs.formats.guessed.headings import Sheet
from wca.graphs.formats.guessed.rule import Doubt, Reading, choose


def reading(sheet: Sheet, options: Options) -> Reading:
    """Raises `InputError` if the rows are no edge list, and `Doubt` if they are two."""
    cells = sheet.cells
    if len(sheet.kinds) > 1 and options.directed is None:
        raise InputError("the rows mix edges and arcs; give --directed or --undirected")
    options = (
        replace(options, directed=True)
        if sheet.kinds == {True} and options.directed is None
        else options
    )
    drafts = None
    if not options.format:
        tokens.end_mark(cells)
    if options.header is not False and not sheet.chosen:
        drafts = _below_sizes(sheet, options)
        if not drafts and options.header and not (sheet.header or sheet.skipped):
            cells = cells.below(1)
    drafts = drafts or [_plain(sheet, cells, options)]
    drafts[0].notes[:0] = sheet.notes
    return Reading("an edge list", "--format edgelist", drafts)


def _below_sizes(sheet: Sheet, options: Options) -> list[Draft] | None:
    cells, line = sheet.cells, int(sheet.cells.lines[0])
    if drafts := counted.graphs(cells, options):
        if not options.header and counted.could_be_edges(cells, drafts):
            plain = cells.draft(cells.pairs, cells.alone, bool(options.directed))
            sized = Reading("edges below their sizes", "--header", drafts)
            choose([sized, Reading("edges alone", "--no-header", [plain])], line)
        return drafts
    counted.refuse_miscount(cells, options)
    body, (first, *more) = cells.below(1), cells.row(0)
    if more or not cells.text(first).isdecimal() or not len(body.pairs):
        return None
    order = int(cells.text(first)[:30])
    if not (draft := counted.sized(order, np.append(body.pairs, body.alone), line, options)):
        return None
    plain = _plain(sheet, body, options)
    if order == len(body) != len(plain.labels) and not options.header:
        cause = "the first row may count vertices (--header) or edges (start it with #)"
        raise Doubt(cause, line=line)
    ends = np.asarray(draft.ends)[: body.pairs.size]
    return [replace(draft, ends=ends, notes=draft.notes + plain.notes)]


def _plain(sheet: Sheet, cells: Cells, options: Options) -> Draft:
    if not len(cells.pairs):
        raise InputError("the file holds no edge; if it is in another format, give --format")
    if "" in cells.words and (empty := ~cells.words.index("")) in cells.pairs:
        cause = "the row lacks one of the two ends of its edge, or has an empty label"
        raise InputError(cause, line=cells.line_of(empty))
    if not (options.format or options.columns):
        tokens.syntax(cells)
        if not (sheet.header or sheet.chosen):
            tokens.more_columns(cells)
        tokens.odd_numbers(cells)
        tokens.lone_labels(cells)
        tokens.successor_lists(cells)
        if not sheet.chosen:
            tokens.other_columns(cells, bool(sheet.header))
        tokens.strays(cells, options.header is False)
    draft = cells.draft(cells.pairs, cells.alone, bool(options.directed))
    if len(cells.alone):
        draft.notes.append("a row with one label was read as a vertex")
    if len(cells.extras) and not (sheet.header or options.format):
        draft.notes.append("the columns after the second were ignored as weights")
    return draft
