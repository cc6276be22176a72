"""Tables that do not say what they are. Each grammar is tried on all the rows."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import chain

from wca.base.errors import InputError
from wca.graphs.formats.common import table
from wca.graphs.formats.common.draft import Draft, Drafts, Options
from wca.graphs.formats.common.source import Line, Lines
from wca.graphs.formats.guessed import edgelist, headings, matrix, neighbours
from wca.graphs.formats.guessed.cells import Cells
from wca.graphs.formats.guessed.headings import Sheet
from wca.graphs.formats.guessed.rule import Doubt, Reading, choose

_LISTS: dict[str, tuple[str, Callable[[Cells, Options], Draft]]] = {
    "metis": ("METIS", neighbours.metis),
    "neighbours": ("rows of neighbours", neighbours.bare),
    "adjlist": ("vertices with their neighbours", neighbours.headed),
}


def read(lines: Lines, options: Options) -> Drafts:
    (head, whole), name = table.look_ahead(lines), options.hint
    lists = bool(options.format) and name in _LISTS
    sheet = headings.load(chain(head, lines), replace(options, header=False) if lists else options)
    if not len(sheet.cells):
        raise InputError("the file holds no edge")
    if lists:
        yield _LISTS[str(name)][1](sheet.cells, options)
    elif options.format or sheet.chosen or sheet.kinds:
        yield from edgelist.reading(sheet, options).drafts
    else:
        readings = _readings(sheet, head if whole else [], options)
        yield from (readings.get(name or "") or choose(list(readings.values()))).drafts


def _readings(sheet: Sheet, lines: list[Line], options: Options) -> dict[str, Reading]:
    readings: dict[str, Reading] = {}
    for key, (what, grammar) in _LISTS.items():
        try:
            readings[key] = Reading(what, f"--format {key}", [grammar(sheet.cells, options)])
        except Doubt:
            raise
        except InputError:
            pass
    if drafts := matrix.plausible(lines, options):
        readings["matrix"] = Reading("an adjacency matrix", "--format matrix", drafts)
    if options.hint not in readings:
        try:
            readings = {"edgelist": edgelist.reading(sheet, options), **readings}
        except InputError as error:
            if isinstance(error, Doubt) or not readings:
                raise
    if "edgelist" in readings and edgelist.LONE_NOTE in readings["edgelist"].drafts[0].notes:
        readings |= _successors(sheet.cells, options)
    return readings


def _successors(cells: Cells, options: Options) -> dict[str, Reading]:
    """Rows of one and two numbers could be a digraph's lists."""
    for widths in (cells.widths, neighbours.with_blanks(cells)):
        for draft in neighbours.successors(cells, widths, options):
            flag = "--format neighbours"
            return {"successors": Reading("successors", flag, [draft], only_a_rival=True)}
    return {}
