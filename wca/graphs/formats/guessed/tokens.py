"""Whether an edge list gives each token a meaning: as a vertex, a weight or a comment."""

from __future__ import annotations

import re

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common import table
from wca.graphs.formats.common.missing import is_missing
from wca.graphs.formats.guessed.cells import NEGATIVE, NUMBER, Cells
from wca.graphs.formats.guessed.rule import Misfit
from wca.graphs.graph import Ints

_MARK = re.compile(r"[][(){}<>=|]|[\d)][.;,]$|:$|\d[ ,;]+\d|^\W+$|\d\.\d*0$", re.MULTILINE)
_BRACKETED = re.compile(r"\([^][(){}]*\)|\[[^][(){}]*\]|\{[^][(){}]*\}")
_SYNTAX = re.compile(r"[][(){}]|->|<-|[\d)][.;,]$|:$|^\W+$| [=|]")
_NUMBERS = re.compile(r"\d+(?:[ ,;]+\d+)+|\d+\.0*")
_KEYWORD = re.compile(r"graph|case|test|nodes|vertices|edges|order|size", re.IGNORECASE)
_SAMPLE_ROWS = 1000
# Comments alternate with the data if this many, and one for every so many rows, stand inside it.
_FEWEST_BREAKS, _ROWS_A_BREAK = 3, 3


def unexplained(cells: Cells, comments: list[table.Row], *, has_header: bool) -> InputError | None:
    """The first token that would be misused or ignored. A header explains further columns."""
    return (
        _program_syntax(cells)
        or (None if has_header else _further_columns(cells))
        or _bits_for_labels(cells)
        or _numbers_spelled_twice(cells)
        or _end_mark(cells)
        or _half_edges(cells)
        or _data_in_comments(cells, comments)
    )


def _words(codes: Ints) -> list[int]:
    return list((~np.flatnonzero(np.bincount(~codes[codes < 0]))).tolist())


def _program_syntax(cells: Cells) -> InputError | None:
    """A program's punctuation clings to one side of a row. A real label is used at either."""
    if not _MARK.search("\n".join(cells.words[2:])):
        return None
    pairs, numbered = cells.pairs, bool((cells.pairs >= 0).any())

    def is_marked(word: str) -> bool:
        if numbered:
            return bool(_SYNTAX.search(word) or _NUMBERS.fullmatch(word))
        return bool(_SYNTAX.search(_BRACKETED.sub("x", word)))

    marked = [code for code in _words(np.append(pairs, cells.alone)) if is_marked(cells.text(code))]
    if not marked or (np.isin(marked, pairs[:, 0]) & np.isin(marked, pairs[:, 1])).any():
        return None
    cause = f"{excerpt(cells.text(marked[0]))} looks like a program's syntax; expected a label"
    return InputError(cause, line=cells.line_of(marked[0]))


def _further_columns(cells: Cells) -> InputError | None:
    """A third column is a weight by convention. Any more must be numbers that are no vertices."""
    extras, strays = cells.extras, []
    for code in _words(extras):
        word = cells.text(code)
        if table.number(word) is None and (not is_missing(word) or _counts_its_rows(cells)):
            strays.append(code)
    if strays:
        first = int(np.argmax(np.isin(extras, strays)))
        line = int(cells.lines.repeat(np.maximum(cells.widths - 2, 0))[first])
        word = excerpt(cells.text(extras[first]))
        return Misfit(f"{word} follows two labels, and is no weight", line=line)
    if not len(extras):
        return None
    line, widest = int(cells.lines[cells.widths.argmax()]), int(cells.widths.max())
    values = (table.number(cells.text(code)) for code in _words(cells.pairs[:_SAMPLE_ROWS]))
    if any(value is not None and not value.is_integer() for value in values):
        return Misfit("its labels would be fractions, like coordinates or entries", line=line)
    if cells.width == 3 or (widest == 3 and NUMBER in extras):
        return None
    is_lying_down = len(cells) < min(widest, 4)  # Such as an array with an edge in each column.
    is_headed = cells.widths[0] < cells.widths[1:].min(initial=widest)  # By names for all but one.
    if not (is_lying_down or is_headed) and _cannot_be_vertices(cells):
        return None
    return Misfit(f"{widest} fields in a row are not all accounted for", line=line)


def _counts_its_rows(cells: Cells) -> bool:
    return bool((np.diff(cells.column(0)) == 1).all()) and cells.codes[0] in (0, 1)


def _cannot_be_vertices(cells: Cells) -> bool:
    """Whether what follows the first two columns is unlike their labels."""
    extras, top = cells.extras, max(int(cells.pairs.max()), len(cells))
    if (cells.pairs < 0).all() and extras.min() >= NEGATIVE:  # Numbers after words.
        return True
    if NUMBER in extras:  # Weights, unless each is followed by another neighbour.
        return bool(cells.width) and not (cells.width % 2 and 0 <= cells.column(3).min() <= top)
    if cells.width % 2:
        return bool(extras.max() > top)
    columns = (cells.column(k) for k in range(2, min(cells.widths.max(), 5)))
    return any(column.min() > 2 * top + len(cells.codes) for column in columns)  # Such as dates.


def _bits_for_labels(cells: Cells) -> InputError | None:
    """Wide rows that give a graph on 0 and 1 alone leave all their other bits unexplained."""
    is_wide = len(cells) > 2 and cells.widths.max() > 3
    if is_wide and 0 <= cells.pairs.min() <= cells.pairs.max() <= 1:
        return Misfit(
            "its only labels would be 0 and 1, like a matrix's entries", line=int(cells.lines[0])
        )
    return None


def _numbers_spelled_twice(cells: Cells) -> InputError | None:
    spelled = {
        code: value
        for code in _words(cells.pairs)
        if (word := cells.text(code))[:1].isdecimal()
        and not (word.isascii() and word.isdecimal())
        and (value := table.number(word)) is not None
    }
    values = list(spelled.values())
    if not values or not all(value.is_integer() for value in values):
        return None
    if len(set(values)) == len(values) and not np.isin(values, cells.pairs).any():
        return None
    code = next(iter(spelled))
    cause = f"numbers such as {excerpt(cells.text(code))} are spelled in two ways"
    return InputError(cause, line=cells.line_of(code))


def _half_edges(cells: Cells) -> InputError | None:
    """A row with one label is a vertex with no edge, or all vertices are listed on top."""
    alone, rows = cells.alone, np.flatnonzero(cells.widths == 1)
    if not len(alone):
        return None
    declared = rows[-1] == len(rows) - 1 and np.isin(cells.pairs, alone).all()
    used = np.isin(alone, cells.pairs) & (not declared)
    if not used.any() and len(np.unique(alone)) == len(alone):
        return None
    row = int(rows[used.argmax() if used.any() else -1])
    if row == 0 and len(rows) > 1:  # The first row may rightly be a count.
        row = int(rows[1])
    line, label = int(cells.lines[row]), excerpt(cells.text(cells.row(row)[0]))
    if rows.tolist() == [len(cells) - 1]:
        return InputError(
            "the last row has one end of an edge: the file may be truncated", line=line
        )
    return Misfit(f"{label} stands alone in its row", line=line)


def _end_mark(cells: Cells) -> InputError | None:
    last = cells.row(len(cells) - 1)[:2]
    is_mark = len(set(last)) == 1 and cells.text(last[0]) in ("0", "-1")
    if is_mark and (cells.pairs == last[0]).sum() + (cells.alone == last[0]).sum() == len(last):
        return InputError("this row looks like an end mark", line=int(cells.lines[-1]))
    return None


def _data_in_comments(cells: Cells, comments: list[table.Row]) -> InputError | None:
    """Comments that alternate with the rows, or that each name the vertex of the rows below."""
    if not comments:
        return None
    rows_above = np.unique(np.searchsorted(cells.lines, [line for line, _ in comments]))
    breaks = np.count_nonzero((rows_above > 0) & (rows_above < len(cells)))
    alternate = breaks >= max(_FEWEST_BREAKS, rows_above[-1] / _ROWS_A_BREAK)
    if not (alternate or (rows_above[0] == 0 and _name_vertices(cells, comments))):
        return None
    line, fields = comments[0]
    cause = f"comments such as {excerpt(' '.join(fields))} seem to be part of the data"
    return InputError(cause, line=line)


def _name_vertices(cells: Cells, comments: list[table.Row]) -> bool:
    """Whether each comment is a single label, above rows of a neighbour and a weight (LGL)."""
    if cells.width != 2 or any(len(fields) != 2 or fields[0] != "#" for _, fields in comments):
        return False
    names, neighbours = {fields[1] for _, fields in comments}, cells.column(0)
    if any(table.number(cells.text(code)) is None for code in _words(cells.column(1))):
        return False
    if len(comments) == 1 and len(np.unique(neighbours)) < len(neighbours):
        return False
    if (neighbours < 0).all():
        return True
    sizes = {str(len(cells)), str(len(np.unique(cells.pairs)))}
    states_size = (
        len(comments) == 1 and names <= sizes and np.isin(cells.column(1), neighbours).any()
    )
    return all(map(str.isdecimal, names)) and not states_size


def stray_word(cells: Cells, first_is_edge: bool) -> InputError | None:
    """A word among numbers that is no vertex like the others. It may yet be one."""
    ends = np.append(cells.pairs, cells.alone)
    if not 0 < 2 * (ends < 0).sum() < len(ends):
        return None
    uses, mixed = np.bincount(~ends[ends < 0]), ((cells.pairs < 0).sum(axis=1) == 1).any()
    for code in _words(ends):
        word = cells.text(code)
        if word.lstrip("-").isdecimal() or (first_is_edge and code in cells.row(0)):
            continue
        if uses[~code] == 1 or not mixed or _KEYWORD.fullmatch(word):
            cause = f"{excerpt(word)} stands among numbers, like a heading"
            return InputError(cause, line=cells.line_of(code))
    return None
