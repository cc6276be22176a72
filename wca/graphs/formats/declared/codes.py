"""planar_code and multi_code, and plantri's ASCII form of the first.

A record is its order, then lists of neighbours from 1, each ended by 0. multi_code lists only the
higher neighbours, and has no list for the last vertex.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from string import ascii_lowercase

import numpy as np
from numpy.typing import NDArray

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.draft import Draft, Drafts, Options, attempt, is_symmetric
from wca.graphs.formats.common.limits import MAX_EDGES, MAX_LINE, check_edges, check_vertices
from wca.graphs.formats.common.source import BrokenStream, Lines, Stream

NAMES = ("planar_code", "multi_code")
# plantri names vertex k by the byte k places after "a", so past 26 vertices it leaves the letters.
ASCII = re.compile(r"([0-9:-?]?[0-9]|1[0-9]{2}) ([,a-\xff]*)")
_BLANKS = " \t\r"  # `str.strip` would also take two of those bytes.
_HEADER = re.compile(rb">>(planar_code|multi_code)(?: ([lb])e)?<<")


@dataclass(frozen=True)
class Code:
    """`orders` are the byte orders that wide records may have."""

    name: str
    orders: str = "><"
    header: bytes = b""

    def headed(self, data: bytes, at: int = 0) -> Code | None:
        """The code that a header announces here, if one stands here."""
        if not (found := _HEADER.match(data, at)):
            return None
        return Code(found[1].decode(), {b"l": "<", b"b": ">"}.get(found[2], "><"), found[0])

    def record(self, data: bytes, at: int = 0) -> tuple[Draft | InputError, int] | None:
        """The record that starts here, and its end; None if the data stops inside it."""
        if data[at : at + 1] != b"\0":
            return self._record(data, at, np.dtype("u1"))
        # A 0 announces 16-bit entries, and a 0 of those announces 32-bit ones.
        size = 4 if data[at + 1 : at + 3] == b"\0\0" else 2
        found = [self._record(data, at + size - 1, np.dtype(f"{o}u{size}")) for o in self.orders]
        sound = [each for each in found if each and isinstance(each[0], Draft)]
        return sound[0] if sound else None if None in found else found[0]

    def _record(
        self, data: bytes, at: int, kind: np.dtype[np.integer]
    ) -> tuple[Draft | InputError, int] | None:
        entries = np.frombuffer(
            data, kind, max(len(data) - at, 0) // kind.itemsize, min(at, len(data))
        )
        if not len(entries):
            return None
        order = int(entries[0])
        lists, seen = max(order - (self.name == "multi_code"), 0), 16 * order + 1
        longest = 1 + lists + MAX_EDGES
        while len(zeros := np.flatnonzero(entries[1 : min(seen, longest)] == 0)) < lists:
            if min(seen, len(entries)) >= longest:
                raise BrokenStream(f"a record exceeds the limit of {MAX_EDGES:,} edges")
            if seen >= len(entries):
                return None
            seen *= 4
        body = entries[1 : zeros[lists - 1] + 2 if lists else 1].astype(np.int64)
        arcs = np.stack([np.cumsum(body == 0), body - 1], axis=1)[body > 0]
        return attempt(partial(self._draft, order, arcs)), at + (len(body) + 1) * kind.itemsize

    def _draft(self, order: int, arcs: NDArray[np.int64]) -> Draft:
        check_vertices(order)
        check_edges(len(arcs))
        if arcs[:, 1].max(initial=-1) >= order:
            raise InputError(f"a neighbour is not between 1 and {order}")
        upward = arcs[:, 0] <= arcs[:, 1]
        if self.name == "multi_code" and not upward.all():
            raise InputError("a list names a lower vertex, which multi_code does not do")
        if self.name != "multi_code" and not is_symmetric(arcs):
            raise InputError("an edge is listed at one end only")
        return Draft(range(1, order + 1), arcs[upward], False, format=self.name)


def recognise(stream: Stream, name: str | None) -> Code | None:
    """By its header, which is then taken off; by the name given; or by the records in sight."""
    head = stream.peek(64)
    if code := Code("").headed(head):
        stream.read(len(code.header))
        return code
    if name or b"\0" not in head:
        return Code(name) if name else None
    fitting = [code for code in map(Code, NAMES) if _fits(code, head)]
    if len(fitting) > 1:
        raise InputError("it has no header; give --format planar_code or --format multi_code")
    return fitting[0] if fitting else None


def _fits(code: Code, head: bytes) -> bool:
    at = edges = 0
    while at < 4096 and (found := code.record(head, at)):
        draft, at = found
        if isinstance(draft, InputError):
            return False
        edges += np.size(draft.ends)
    # UTF-16 text has a 0 in every other byte, and can pass for lists of one neighbour.
    return edges > 0 and not (at > 16 and any(not any(head[k:at:2]) for k in (0, 1)))


def read(stream: Stream, code: Code) -> Drafts:
    data, at = b"", 0
    for number in count(1):
        while True:
            if following := code.headed(data, at):  # Files may be joined.
                code, at = following, at + len(following.header)
            elif found := code.record(data, at):
                break
            elif more := read_on(stream, len(data) - at, number):
                data, at = data[at:] + more, 0
            else:
                return
        draft, at = found
        yield draft if isinstance(draft, Draft) else InputError(f"record {number}: {draft.cause}")


def read_on(stream: Stream, held: int, number: int) -> bytes:
    """More bytes, after `held` of record `number`. A long record doubles what is read."""
    if held > MAX_LINE:
        raise BrokenStream(f"record {number} exceeds the limit of {MAX_LINE >> 20} MiB")
    more = stream.read(held) if held > 1 << 16 else stream.read1(1 << 16)
    if held and not more:
        raise BrokenStream(f"the file is truncated inside record {number}")
    return more


def is_ascii(head: bytes) -> bool:
    """Whether a file starts with a line of `plantri -a`, so that its bytes are no UTF-8."""
    found = ASCII.fullmatch(head.partition(b"\n")[0].decode("latin-1").strip(_BLANKS))
    return bool(found and "," in found[2] and _states_order(found[1], found[2].count(",") + 1))


def read_ascii(lines: Lines, options: Options) -> Drafts:
    for number, text in lines:
        if text.strip() and not text.lstrip().startswith("#"):
            draft = attempt(partial(decode_ascii, text.strip(_BLANKS)))
            draft.line = number
            yield draft


def decode_ascii(text: str) -> Draft:
    """The labels are letters while there are enough of them, and else numbers from 1."""
    found = ASCII.fullmatch(text)
    if not found or not _states_order(found[1], len(lists := found[2].split(","))):
        raise InputError(f"expected N and then N lists of letters, found {excerpt(text)}")
    arcs = [(u, ord(v) - ord("a")) for u, letters in enumerate(lists) for v in letters]
    draft = Code("plantri")._draft(len(lists), np.array(arcs, np.int64).reshape(-1, 2))
    if len(lists) > len(ascii_lowercase):
        return draft
    return replace(draft, labels=ascii_lowercase[: len(lists)])


def _states_order(text: str, order: int) -> bool:
    """plantri writes two characters at most, so from 100 on the first is past the digits."""
    return text in (str(order), f"{chr(ord('0') + order // 10)}{order % 10}")
