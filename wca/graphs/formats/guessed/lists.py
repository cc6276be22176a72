"""Labels that are really lists, such as `ACC,ACG`."""

from __future__ import annotations

import re
from collections.abc import Container

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common import table
from wca.graphs.formats.guessed.cells import Cells, Words

ARROW_NOTE = "a list after an arrow was read as one arc to each of its vertices"
_SEPARATOR = re.compile(r"\s*[,;|]\s*")
_BRACKET = re.compile(r"[][(){}]")
_TIGHT_SEPARATOR = re.compile(r"[,;|]\S")  # Prose, as in "Paris, TX", has a space there.


def find(cells: Cells, quoted: Container[str]) -> dict[int, list[str]]:
    """The code of each label that is a list, and its parts.

    A name may hold a separator too: `0,1` in a grid, or `Paris, TX`. But a name is used at either
    end of a row, and lists stand in one column, or are made of other labels.
    """
    if not _SEPARATOR.search("".join(cells.words)):
        return {}
    tails, heads = (set(np.unique(column).tolist()) for column in cells.pairs.T)
    labels = {cells.text(code) for code in tails | heads}
    parts = {code: found for code in sorted(tails | heads) if (found := _parts(cells.text(code)))}
    made_of_labels = {code for code in parts if labels.issuperset(parts[code])}
    if made_of_labels & tails & heads:  # Sets, named by their elements.
        return {}
    stand_in_one_column = tails.isdisjoint(parts) or heads.isdisjoint(parts)

    def is_list(code: int) -> bool:
        if code in made_of_labels:
            return True
        if cells.text(code) in quoted or not stand_in_one_column:
            return False
        return bool(_TIGHT_SEPARATOR.search(cells.text(code)) or labels.intersection(parts[code]))

    return {code: parts[code] for code in parts if is_list(code)}


def _parts(label: str) -> list[str]:
    parts = _SEPARATOR.split(label)
    return parts if len(parts) > 1 and all(parts) and not _BRACKET.search(label) else []


def unsplit(cells: Cells, quoted: Container[str]) -> InputError | None:
    """The first list that stands where one label should."""
    if not (lists := find(cells, quoted)):
        return None
    code = max(lists)  # Words count down.
    cause = f"{excerpt(cells.text(code))} looks like a list, and not like one label"
    return InputError(cause, line=cells.line_of(code))


def with_heads_split(cells: Cells, quoted: Container[str], words: Words) -> Cells | None:
    """The rows of `a -> b,c` as those of `a -> b` and `a -> c`; None if they have no such lists."""
    lists = find(cells, quoted) if len(cells.extras) == 0 else {}
    if not lists or np.isin(cells.column(0), list(lists)).any():
        return None
    if any(cells.text(code) in quoted for code in lists) or _could_be_weights(cells, lists):
        return None
    rows: list[list[int]] = []
    lines: list[int] = []
    for line, row in zip(
        cells.lines.tolist(), np.split(cells.codes, cells.starts[1:-1]), strict=True
    ):
        if row[-1] in lists:
            arcs = [[row[0], words[head]] for head in lists[row[-1]]]
        else:
            arcs = [row.tolist()]
        rows += arcs
        lines += [line] * len(arcs)
    codes = np.array([code for row in rows for code in row], np.int32)
    widths = np.array(list(map(len, rows)), np.int32)
    return Cells(codes, widths, np.array(lines, np.int32), cells.blanks[:0], cells.words)


def _could_be_weights(cells: Cells, lists: dict[int, list[str]]) -> bool:
    """Whether each row could be `a -> b,weight`."""
    if not np.isin(cells.pairs[:, 1], list(lists)).all():
        return False
    if any(len(parts) != 2 or table.number(parts[1]) is None for parts in lists.values()):
        return False
    tails = [cells.text(code) for code in cells.column(0).tolist()]
    has_one_row_each = len(set(tails)) == len(tails)
    return not (has_one_row_each and set(tails).issuperset(last for _, last in lists.values()))
