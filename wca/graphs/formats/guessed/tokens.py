"""Evidence that a table is no plain edge list. Each test raises on what it finds."""

from __future__ import annotations

import re

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common import table
from wca.graphs.formats.common.draft import as_lists
from wca.graphs.formats.guessed.cells import NEGATIVE, NUMBER, Cells
from wca.graphs.formats.guessed.rule import Reading, choose
from wca.graphs.graph import Ints

_ANYWAY = "if the rows are edges, give --format edgelist"
_MARK = re.compile(r"[][(){}<>=|]|[\d)][.;:,]$|\d[ ,;]+\d|^\W+$|\d\.\d*0$", re.MULTILINE)
_BRACKETED = re.compile(r"\([^][(){}]*\)|\[[^][(){}]*\]|\{[^][(){}]*\}")
_SYNTAX = re.compile(r"[][(){}]|->|<-|[\d)][.;:,]$|^\W+$| [=|]")
_NUMBERS = re.compile(r"\d+(?:[ ,;]+\d+)+|\d+\.0*")
_KEYWORD = re.compile(r"graph|case|test|nodes|vertices|edges|order|size", re.IGNORECASE)


def _words(codes: Ints) -> list[int]:
    return list((~np.flatnonzero(np.bincount(~codes[codes < 0]))).tolist())


def syntax(cells: Cells) -> None:
    """A program's punctuation clings to one side of a row. A real label is used at either."""
    if not _MARK.search("\n".join(cells.words[2:])):
        return
    pairs, numbered = cells.pairs, bool((cells.pairs >= 0).any())

    def is_marked(word: str) -> bool:
        if numbered:
            return bool(_SYNTAX.search(word) or _NUMBERS.fullmatch(word))
        return bool(_SYNTAX.search(_BRACKETED.sub("x", word)))

    marked = [code for code in _words(np.append(pairs, cells.alone)) if is_marked(cells.text(code))]
    if marked and not (np.isin(marked, pairs[:, 0]) & np.isin(marked, pairs[:, 1])).any():
        found = excerpt(cells.text(marked[0]))
        cause = f"{found} looks like a program's syntax, not a label; {_ANYWAY}"
        raise InputError(cause, line=cells.line_of(marked[0]))


def more_columns(cells: Cells) -> None:
    """Without a header, what follows an edge must be weights, and not further vertices."""
    extras = cells.extras
    for code in _words(extras):
        if table.number(cells.text(code)) is None:
            cause = f"a row has more than two labels; quote labels that hold spaces, or {_ANYWAY}"
            raise InputError(cause, line=cells.line_of(code))
    if not len(extras):
        return
    line = int(cells.lines[np.argmax(cells.widths > 2)])
    values = (table.number(cells.text(code)) for code in _words(cells.pairs[:1000]))
    if any(value is not None and not value.is_integer() for value in values):
        raise InputError(f"the rows look like coordinates or a matrix; {_ANYWAY}", line=line)
    top = max(int(cells.pairs.max()), len(cells))
    if cells.width == 3 or (cells.widths.max() == 3 and NUMBER in extras):
        return
    if NUMBER in extras:  # Weights, unless each is followed by another neighbour.
        beyond = bool(cells.width) and not (cells.width % 2 and 0 <= cells.column(3).min() <= top)
    elif cells.width % 2:
        beyond = extras.max() > top
    else:  # Such as a column of dates.
        columns = (cells.column(k) for k in range(2, min(cells.widths.max(), 5)))
        beyond = any(column.min() > 2 * top + len(cells.codes) for column in columns)
    if not beyond and ((cells.pairs >= 0).any() or extras.min() < NEGATIVE):
        raise InputError(
            "the rows could be lists of neighbours (--format adjlist, or --format neighbours if "
            f"they do not start with their vertex), or hold many edges; {_ANYWAY}",
            line=line,
        )


def lone_labels(cells: Cells) -> None:
    """A row with one label is a vertex with no edge, or all vertices are listed on top."""
    alone, rows = cells.alone, np.flatnonzero(cells.widths == 1)
    if not len(alone):
        return
    declared = rows[-1] == len(rows) - 1 and np.isin(cells.pairs, alone).all()
    used = np.isin(alone, cells.pairs) & (not declared)
    if used.any() or len(np.unique(alone)) < len(alone):
        cause = "the row has one end of an edge: the file is truncated, or see --format adjlist"
        raise InputError(cause, line=int(cells.lines[rows[used.argmax() if used.any() else -1]]))


def successor_lists(cells: Cells) -> None:
    """Rows of one and two numbers, about as many as there are vertices."""
    shapes = (cells.widths, np.insert(cells.widths, cells.blanks, 0)) if len(cells.alone) else ()
    for widths in (each for each in shapes if len(each) <= cells.codes.max() + 2):
        if any(as_lists(cells.codes, widths, base) is not None for base in (0, 1)):
            raise InputError(f"the rows could be successors (--format neighbours); {_ANYWAY}")


def end_mark(cells: Cells) -> None:
    last = cells.row(len(cells) - 1)[:2]
    mark = len(set(last)) == 1 and cells.text(last[0]) in ("0", "-1")
    if mark and (cells.pairs == last[0]).sum() + (cells.alone == last[0]).sum() == len(last):
        raise InputError(f"this row looks like an end mark; {_ANYWAY}", line=int(cells.lines[-1]))


def strays(cells: Cells, first_is_edge: bool) -> None:
    """A word among numbers that is no vertex like the others."""
    ends = np.append(cells.pairs, cells.alone)
    if 0 < 2 * (ends < 0).sum() < len(ends):
        uses, mixed = np.bincount(~ends[ends < 0]), ((cells.pairs < 0).sum(axis=1) == 1).any()
        for code in (c for c in _words(ends) if not first_is_edge or c not in cells.row(0)):
            word = cells.text(code)
            if (uses[~code] == 1 or not mixed or _KEYWORD.fullmatch(word)) and not word.lstrip(
                "-"
            ).isdecimal():
                cause = f"{excerpt(word)} stands among numbers, like a heading; {_ANYWAY}"
                raise InputError(cause, line=cells.line_of(code))


def other_columns(cells: Cells, headed: bool) -> None:
    """One of the first two columns may number, name or tag the rows, and the third hold an end."""
    if len(cells.extras) == 0 or cells.widths.min() < 3:
        return
    a, b, c = (cells.column(k) for k in range(3))
    if NUMBER in c or NEGATIVE in c:
        return
    for odd, end, flag in ((a, b, "2 3"), (b, a, "1 3")):
        if (end.min() >= 0) != (c.min() >= 0):
            continue
        if odd.max() < 0:  # Words, while the other two have labels in common or it tags each row.
            kinds = len(np.unique(odd))
            tags = c.min() >= 0 and len(odd) > 1 and kinds in (1, len(odd))
            found = not np.isin(odd, end).any() and (tags or np.isin(c, end).any())
        else:
            found = odd is a and _numbers_rows(a, b, c, headed)
        if found:
            pairs = {"1 2": cells.pairs, flag: np.stack([end, c], axis=1)}
            choose(
                [
                    Reading(
                        f"edges in columns {key}",
                        f"--columns {key}",
                        [cells.draft(each, a[:0], False)],
                    )
                    for key, each in pairs.items()
                ],
                int(cells.lines[0]),
            )


def _numbers_rows(a: Ints, b: Ints, c: Ints, headed: bool) -> bool:
    """A weighted path or cycle also counts in its first column, but its weights make no graph."""
    if a[0] not in (0, 1) or (np.diff(a) != 1).any():
        return bool(len(a) > 2 and a.min() == a.max() == 2 and (b == 2).any())  # Degrees.
    if len(a) < 3 and not headed:
        return bool((a == b).any())
    if b.min() < 0 or headed or (a == b).any():
        return True
    if c.min() == c.max() and (b[:-1] == a[1:]).all():
        return False
    rival, labels = np.sort([b, c], axis=0).T, np.union1d(b, c)
    simple = (b != c).all() and len(np.unique(rival, axis=0)) == len(rival)
    joined = np.isin(c, b).any() or labels[-1] - labels[0] < len(labels)
    return bool(simple and (joined or len(np.unique(b)) < len(b) or b.max() > a[-1] + 1))


def odd_numbers(cells: Cells) -> None:
    """One number in two spellings, or nothing but the bits of a matrix."""
    if (
        len(cells) > 2
        and cells.widths.max() > 3
        and 0 <= cells.pairs.min() <= cells.pairs.max() <= 1
    ):
        raise InputError(f"the rows look like a damaged matrix; {_ANYWAY}")
    spelled = {
        code: table.number(word)
        for code in _words(cells.pairs)
        if (word := cells.text(code))[0].isdecimal() and not (word.isascii() and word.isdecimal())
    }
    values = [value for value in spelled.values() if value is not None]
    whole = all(value.is_integer() for value in values)
    if values and whole and (len(set(values)) < len(values) or np.isin(values, cells.pairs).any()):
        code = next(code for code, value in spelled.items() if value is not None)
        cause = f"numbers such as {excerpt(cells.text(code))} are spelled in two ways; {_ANYWAY}"
        raise InputError(cause, line=cells.line_of(code))
