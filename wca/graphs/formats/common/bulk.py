"""The fast way through a large file: runs of plain lines, handled a block at a time."""

from __future__ import annotations

import re
from itertools import islice
from operator import itemgetter

import numpy as np

from wca.graphs.formats.common.draft import vertex_from_1
from wca.graphs.formats.common.source import Line, Lines

BLOCK_LINES = 2048
TWO_NUMBERS = r"[ \t]*+[0-9]{1,9}+[ \t]++[0-9]{1,9}+[ \t]*+"
WEIGHT = r"-?[0-9]{1,15}+(?:\.[0-9]++)?+"
WEIGHTED = rf"{TWO_NUMBERS}(?<=[ \t]){WEIGHT}"


def condensed(lines: Lines, *shapes: str) -> Lines:
    """The same lines, but a block of lines of one shape comes as one text, with its line ends."""
    plain = re.compile("|".join(f"(?:{shape}\n)++" for shape in shapes))
    # A small graph on a slow pipe must not wait for a block to fill.
    yield from islice(lines, BLOCK_LINES)
    while True:
        block: list[Line] = []
        try:
            block.extend(islice(lines, BLOCK_LINES))
        except Exception:
            yield from block  # What came before a fault still counts.
            raise
        text = "\n".join(map(itemgetter(1), block)) + "\n"
        if len(block) == BLOCK_LINES and plain.fullmatch(text):
            yield block[0][0], text
        elif block:
            yield from block
        else:
            return


def is_block(text: str) -> bool:
    return text[-1:] == "\n"


def block_ends(text: str, order: int, line: int) -> bytes:
    """The first two numbers of each row, as vertex numbers from 0, packed for `array("i")`."""
    kind = np.float64 if "." in text or "-" in text else np.int64
    ends = np.fromstring(text, kind, sep=" ").reshape(BLOCK_LINES, -1)[:, :2].astype(np.int32)
    for row, column in np.argwhere((ends < 1) | (ends > order))[:1].tolist():
        vertex_from_1(str(ends[row, column]), order, line + row)
    return (ends - 1).tobytes()
