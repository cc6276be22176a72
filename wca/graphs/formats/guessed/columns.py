"""Which columns of a table hold the ends of the edges."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from wca.graphs.formats.common import table
from wca.graphs.formats.guessed.cells import NEGATIVE, NUMBER, Cells
from wca.graphs.graph import Ints

_ROLE = r"(?:node|vertex|id|name|label)?"
_TAIL = re.compile(rf"{_ROLE}(?:source|src|from|tail|start|origin){_ROLE}|(?:node|vertex|end)[1a]")
_HEAD = re.compile(
    rf"{_ROLE}(?:target|dst|dest(?:ination)?|to|head|end){_ROLE}|(?:node|vertex|end)[2b]"
)
_WEIGHT = re.compile(r"w|weights?|length|cost|dist(?:ance)?|capacity|value")


def key(name: object) -> str:
    """A column's name without its case and punctuation."""
    return re.sub(r"[\W_]", "", str(name).lower())


def named_ends(names: Sequence[object]) -> tuple[int, int] | None:
    """The columns whose names say that they hold the tails and the heads."""
    tails, heads = (
        [k for k, name in enumerate(names) if role.fullmatch(key(name))] for role in (_TAIL, _HEAD)
    )
    return (tails[0], heads[0]) if tails and heads else None


def names_a_weight(name: object) -> bool:
    return bool(_WEIGHT.fullmatch(key(name)))


def other_ends(cells: Cells, *, has_header: bool) -> tuple[str, Ints] | None:
    """Two other columns, and their pairs, if one of the first two may number or tag the rows."""
    if len(cells.extras) == 0 or cells.widths.min() < 3:
        return None
    first, second, third = (_whole_numbers(cells, cells.column(k)) for k in range(3))
    if NUMBER in third or NEGATIVE in third:
        return None
    for spare, end, flag in ((first, second, "2 3"), (second, first, "1 3")):
        if (end.min() >= 0) != (third.min() >= 0):
            continue
        pairs = np.stack([end, third], axis=1)
        if spare.max() < 0:
            is_spare = _tags_rows(spare, end, third)
        else:
            is_spare = spare is first and _numbers_rows(
                np.stack([first, second], axis=1), pairs, has_header
            )
        if is_spare:
            return flag, np.stack([cells.column(int(k) - 1) for k in flag.split()], axis=1)
    return None


def lies_down(cells: Cells) -> bool:
    return len(cells) == 2 and could_lie_down(_whole_numbers(cells, cells.codes))


def could_lie_down(numbers: ArrayLike) -> bool:
    """Whether two rows of three are as good a graph with an edge in each column."""
    values = np.asarray(numbers).ravel()
    if len(values) != 6 or values.dtype.kind not in "iu":
        return False
    return _likeness(values.reshape(2, 3).T) >= _Like.NUMBERED


def _whole_numbers(cells: Cells, column: Ints) -> Ints:
    """The column with 3 in the place of 3.0, as NumPy spells it, if all its words are such."""
    if column.max() >= NEGATIVE or table.number(cells.text(column[0])) is None:
        return column
    codes, places = np.unique(column, return_inverse=True)
    values = np.array([table.number(cells.text(code)) for code in codes.tolist()], float)
    if not ((values >= 0) & (values < 1 << 31)).all() or (values % 1).any():
        return column
    return np.asarray(values.astype(np.int32)[places])


def _tags_rows(words: Ints, end: Ints, third: Ints) -> bool:
    """Words that are no ends: one for all rows or for each, or beside columns that share labels."""
    is_tag = third.min() >= 0 and len(words) > 1 and len(np.unique(words)) in (1, len(words))
    return not np.isin(words, end).any() and bool(is_tag or np.isin(third, end).any())


def _numbers_rows(usual: Ints, rival: Ints, has_header: bool) -> bool:
    """A weighted ring or tree also counts in its first column, but its weights make no graph."""
    first, weights = usual[:, 0], rival[:, 1]
    has_loop = bool((first == usual[:, 1]).any())
    if first[0] not in (0, 1) or (np.diff(first) != 1).any():
        return len(first) > 2 and bool((first == 2).all()) and has_loop  # The degrees.
    if has_header or has_loop or rival.min() < 0:
        return True
    if len(first) < 3 or (weights.min() == weights.max() and _likeness(usual) is _Like.CHAIN):
        return False
    return _likeness(rival) >= max(_likeness(usual), _Like.SIMPLE)


class _Like(IntEnum):
    """How much pairs of numbers look like a graph. Each grade includes those before it."""

    NOT = 0
    SIMPLE = 1  # No loop and no repeat.
    JOINED = 2  # Enough edges to be connected.
    NUMBERED = 3  # No gap in the labels.
    CHAIN = 4  # A path or a ring, by its degrees.


def _likeness(pairs: Ints) -> _Like:
    labels, degrees = np.unique(pairs, return_counts=True)
    keys = pairs.astype(np.int64) @ [1 << 32, 1]
    if (pairs[:, 0] == pairs[:, 1]).any() or len(np.unique(keys)) < len(keys):
        return _Like.NOT
    if len(pairs) < len(labels) - 1:
        return _Like.SIMPLE
    if labels[-1] - labels[0] >= len(labels):
        return _Like.JOINED
    return _Like.CHAIN if degrees.max() <= 2 else _Like.NUMBERED
