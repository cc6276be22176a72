"""Edge lists, CSV and TSV: two labels a row, perhaps with weights, or below their sizes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.draft import Draft, Options
from wca.graphs.formats.common.missing import MissingValue, first_missing
from wca.graphs.formats.guessed import columns, counted, lists, tokens
from wca.graphs.formats.guessed.cells import Cells
from wca.graphs.formats.guessed.headings import Sheet
from wca.graphs.formats.guessed.rule import Doubt, Reading, choose
from wca.graphs.graph import Graph

LONE_NOTE = "a row with one label was read as a vertex"
_FEWEST_COMPLETE = 4  # A triangle is complete too, but nobody means it as a table of costs.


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
    if options.header is not False and not sheet.chosen:
        drafts = _below_sizes(sheet, options)
        if not drafts and options.header and not (sheet.header or sheet.skipped):
            cells = cells.below(1)
    drafts = drafts or [_plain(sheet, cells, options)]
    drafts[0].notes[:0] = sheet.notes
    return Reading("an edge list", "--format edgelist", drafts)


def _below_sizes(sheet: Sheet, options: Options) -> list[Draft] | None:
    cells, line = counted.without_end_mark(sheet.cells), int(sheet.cells.lines[0])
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
    notes = draft.notes + plain.notes
    return [replace(draft, ends=ends, notes=notes, unexplained=plain.unexplained)]


def _plain(sheet: Sheet, cells: Cells, options: Options) -> Draft:
    if not len(cells.pairs):
        raise InputError("the file holds no edge in any known format")
    draft = cells.draft(cells.pairs, cells.alone, bool(options.directed))
    _refuse_missing_ends(sheet, cells, draft, options)
    if not options.may_lose:
        has_header = sheet.chosen or len(sheet.header or ()) >= cells.widths.max()
        draft.unexplained = (
            sheet.unexplained
            or lists.unsplit(cells, sheet.quoted)
            or tokens.unexplained(cells, sheet.comments, has_header=has_header)
        )
    if options.on_trial and not (sheet.chosen or draft.unexplained) and _drops_vertices(cells):
        draft.unexplained = InputError("what would be ignored as weights are all vertices")
    if not (options.format or options.columns or draft.unexplained):
        if not sheet.chosen:
            _doubt_the_columns(sheet, cells, draft)
        draft.unexplained = tokens.stray_word(cells, options.header is False)
        if cells.width == 3 and not sheet.header and columns.lies_down(cells):
            draft.unexplained = InputError("the two rows could be the tails and the heads")
    if len(cells.alone):
        draft.notes.append(LONE_NOTE)
    if len(cells.extras) and not (sheet.header or options.format):
        draft.notes.append("the columns after the second were ignored as weights")
    if len(cells.extras) and _is_complete(draft):
        draft.notes.append("every pair is listed, so the graph is complete, whatever the weights")
    return draft


def _refuse_missing_ends(sheet: Sheet, cells: Cells, draft: Draft, options: Options) -> None:
    if not isinstance(draft.labels[0], str):
        return
    labels = cast(Sequence[str], draft.labels)
    told = bool(options.format) and not options.on_trial
    text = "" if "" in labels else first_missing(labels, sheet.quoted, draft.notes, told=told)
    if text is None:
        return
    line, end = cells.place_of_end(~cells.words.index(text))
    column = f"column {sheet.ends[end] + 1}"
    if not text:
        cause = f"the row lacks an end of its edge: {column} is blank, or an empty label"
        raise InputError(cause, line=line)
    raise MissingValue(text, column, line)


def _drops_vertices(cells: Cells) -> bool:
    return len(np.unique(cells.extras)) > 1 and bool(np.isin(cells.extras, cells.pairs).all())


def _doubt_the_columns(sheet: Sheet, cells: Cells, draft: Draft) -> None:
    """Raise `Doubt` if the third column could hold an end."""
    if found := columns.other_ends(cells, has_header=bool(sheet.header) or sheet.lacks_corner):
        flag, pairs = found
        other = cells.draft(pairs, cells.alone, draft.directed)
        usual = Reading(_in_columns(sheet, "1 2"), "--columns 1 2", [draft])
        rival = Reading(_in_columns(sheet, flag), f"--columns {flag}", [other], only_a_rival=True)
        if usual.loss() and not rival.loss():
            raise Doubt(f"it can be read only as {rival}", line=int(cells.lines[0]))
        choose([usual, rival], int(cells.lines[0]))


def _in_columns(sheet: Sheet, flag: str) -> str:
    """A reading in words, with the headings of its two columns if they have any."""
    numbers, header = [int(word) for word in flag.split()], sheet.header or []
    if sheet.lacks_corner or max(numbers) > len(header):
        return f"edges in columns {flag}"
    return f"edges in the columns {' and '.join(excerpt(header[k - 1]) for k in numbers)}"


def _is_complete(draft: Draft) -> bool:
    order = len(draft.labels)
    pairs = order * (order - 1) // 2
    if order < _FEWEST_COMPLETE or np.size(draft.ends) < 2 * pairs:
        return False
    return Graph(range(order), np.asarray(draft.ends)).size == pairs
