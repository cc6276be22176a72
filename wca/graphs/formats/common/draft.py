"""What a reader hands over, and the helpers that readers share."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.source import BrokenStream, Line, Lines
from wca.graphs.places import Positions


@dataclass(frozen=True)
class Options:
    """What the user said about a file. None leaves it to the file."""

    directed: bool | None = None
    header: bool | None = None
    format: str | None = None
    columns: Sequence[int | str] | None = None  # Of an edge's ends: names, or numbers from 1.
    hint: str | None = None  # The format that was given, or that the extension suggests.
    nonedge: float | None = None  # The entry of a matrix that means "no edge", in place of 0.
    sheet: str | None = None  # Which sheet or variable holds the graph.
    on_trial: bool = False  # The options are advice that is being tried, and not the user's word.

    @property
    def may_lose(self) -> bool:
        """Whether the user has said how to read the file, so that nothing is a guess."""
        return bool(self.format or self.columns) and not self.on_trial


@dataclass
class Draft:
    """A graph as it was read. `ends` lists vertex numbers, two an edge."""

    labels: Sequence[Hashable]
    ends: ArrayLike
    directed: bool
    line: int | None = None
    notes: list[str] = field(default_factory=list)
    format: str | None = None  # Where it is more exact than the reader's name.
    required: tuple[tuple[int, int], ...] = ()
    unexplained: InputError | None = None  # Tokens to which a guess could give no meaning.
    is_matrix: bool = False
    positions: Positions | None = None
    graph6: str | None = None  # The line of nauty's that it came as, if that can stand alone.


# A bad graph is handed over as its error, so that the next one can still be read.
Drafts = Iterator[Draft | InputError]


def new_ends() -> array[int]:
    return array("i")


def with_both_ways(arcs: ArrayLike, edges: ArrayLike) -> ArrayLike:
    """The arcs of a mixed graph: an edge may be taken either way."""
    one, two = (np.asarray(ends, np.int32).reshape(-1, 2) for ends in (arcs, edges))
    return np.concatenate([one, two, two[:, ::-1]])


def is_symmetric(arcs: ArrayLike) -> bool:
    """Whether each arc has its reverse."""
    tails, heads = np.asarray(arcs, np.int64).reshape(-1, 2).T
    forward, backward = np.sort(tails << 32 | heads), np.sort(heads << 32 | tails)
    return bool(np.array_equal(_distinct(forward), _distinct(backward)))


def mirrored(arcs: ArrayLike) -> bool:
    """Whether any arc, loops aside, has its reverse."""
    tails, heads = np.asarray(arcs, np.int64).reshape(-1, 2).T
    return bool((np.isin(tails << 32 | heads, heads << 32 | tails) & (tails != heads)).any())


def _distinct(keys: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.compress(np.diff(keys, prepend=-1), keys)


def as_lists(heads: ArrayLike, widths: ArrayLike, base: int) -> NDArray[np.int64] | None:
    """The arcs, if row k can list the successors of vertex `base + k`, with no loop or repeat."""
    heads, n = np.asarray(heads), np.size(widths)
    if heads.size and (heads.min() < base or heads.max() >= base + n):
        return None
    arcs = np.stack([np.repeat(np.arange(n), np.asarray(widths, int)), heads - base], axis=1)
    keys = np.sort(arcs @ [n, 1])
    return None if (arcs[:, 0] == arcs[:, 1]).any() or (keys[1:] == keys[:-1]).any() else arcs


def neighbour_lists(
    heads: ArrayLike, widths: ArrayLike, bases: Sequence[int] = (0, 1)
) -> Draft | None:
    """The graph whose vertices have these rows as their neighbours, if that is symmetric."""
    for base in bases if np.size(heads) else ():
        if (arcs := as_lists(heads, widths, base)) is not None and is_symmetric(arcs):
            return Draft(range(base, base + np.size(widths)), arcs[arcs[:, 0] < arcs[:, 1]], False)
    return None


def orient(draft: Draft, options: Options) -> Draft:
    """Arcs that all come both ways make a graph, others a digraph, unless the user says."""
    arcs = np.asarray(draft.ends).reshape(-1, 2)
    symmetric = is_symmetric(arcs)
    draft.directed = not symmetric if options.directed is None else options.directed
    if symmetric and not draft.directed:
        draft.ends = arcs[arcs[:, 0] <= arcs[:, 1]]
    elif options.directed is None:
        draft.notes.append("it is not symmetric, so it was read as a digraph; see --undirected")
    return draft


def vertex_from_1(text: str, order: int, line: int) -> int:
    """The number, from 0, of a vertex in a format that counts from 1."""
    if text.isdecimal() and len(text) < 19 and 0 < (vertex := int(text)) <= order:
        return vertex - 1
    raise InputError(f"vertex {excerpt(text)} is not between 1 and {order}", line=line)


def sections(lines: Lines, starts: Callable[[str], bool]) -> Iterator[Lines]:
    """Split lazily before each line that starts a graph. What a reader leaves is skipped."""
    following: Line | None = next(lines, None)

    def body() -> Lines:
        nonlocal following
        for line in lines:
            if starts(line[1]):
                following = line
                return
            yield line

    while following:
        first, following = following, None
        tail = body()
        yield chain([first], tail)
        for _ in tail:
            pass


def attempt(read: Callable[[], Draft]) -> Draft | InputError:
    try:
        return read()
    except BrokenStream:
        raise
    except InputError as error:
        return error
