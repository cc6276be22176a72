"""The one graph type."""

from __future__ import annotations

import hashlib
import operator
import re
from bisect import bisect_left
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wca.base.errors import InputError, excerpt
from wca.base.warn import warn_caller

Ints = NDArray[np.int32]
_DROPPED = "dropped "
_NUMBER = re.compile(r"0|[1-9][0-9]{0,17}")


@dataclass(frozen=True)
class Origin:
    """Where a graph was read: the file, its place there (from 0) and its first line."""

    source: str
    index: int
    line: int | None
    format: str
    is_alone: bool = field(default=True, compare=False)  # The file holds no other graph.


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An immutable simple graph or digraph on the vertices 0, 1, ..., with the user's labels.

    `edges` has one sorted row an edge (smaller end first) or arc. `notes` says what was
    dropped or assumed on the way in. `required` has the edges that its file says a cycle must
    use. Make one with `from_edges`, `wca.read` or `wca.as_graph`.

    Examples:
        >>> Graph.from_edges([("a", "b"), ("b", "c")]).edges.tolist()
        [[0, 1], [1, 2]]
    """

    labels: Sequence[Hashable]
    edges: NDArray[Any]
    directed: bool = False
    notes: tuple[str, ...] = field(default=(), kw_only=True)
    required: tuple[tuple[int, int], ...] = field(default=(), kw_only=True)
    origin: Origin | None = field(default=None, kw_only=True)
    _positions: NDArray[np.float64] | None = field(default=None, kw_only=True)  # For pictures.
    _graph6: str | None = field(default=None, kw_only=True)  # The line that it came as.

    def __post_init__(self) -> None:
        if not isinstance(self.labels, range):
            labels = tuple(self.labels)
            kinds = set(map(type, labels))
            if any(map(_may_be_integer, kinds)):
                labels = tuple(map(plain_label, labels))
            object.__setattr__(self, "labels", labels)
            if len(set(self.labels)) < len(self.labels):
                raise InputError("two vertices have the same label")
            if not kinds <= {int, str, tuple}:
                for label in filter(is_undefined, labels):
                    raise InputError(f"{label} is a missing value, and cannot be a vertex")
        edges, notes = _simplify(self.edges, self.order, self.directed)
        object.__setattr__(self, "edges", edges)
        object.__setattr__(self, "notes", (*self.notes, *notes))
        if self.required:
            rows = _simplify(self.required, self.order, self.directed)[0].tolist()
            object.__setattr__(self, "required", tuple(map(tuple, rows)))
            if not all(self.has_arc(u, v) for u, v in rows):
                raise InputError("a required edge is not in the graph")

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[tuple[Hashable, Hashable]],
        *,
        vertices: Iterable[Hashable] = (),
        directed: bool = False,
    ) -> Graph:
        """Number `vertices` first, then the other labels as they appear in `edges`."""
        index = {label: at for at, label in enumerate(dict.fromkeys(vertices))}
        ends = [index.setdefault(end, len(index)) for u, v in edges for end in (u, v)]
        return warn_if_simplified(cls(tuple(index), np.array(ends, np.int32), directed))

    @property
    def order(self) -> int:
        """The number of vertices."""
        return len(self.labels)

    @property
    def size(self) -> int:
        """The number of edges, or of arcs in a digraph."""
        return len(self.edges)

    @cached_property
    def arcs(self) -> Ints:
        """Every step that a cycle may take, sorted: an edge gives two."""
        if self.directed:
            return self.edges
        return _simplify(np.concatenate([self.edges, self.edges[:, ::-1]]), self.order, True)[0]

    @cached_property
    def digest(self) -> str:
        """The SHA-256 that ties a stored file to this numbered graph. Labels are left out."""
        head = f"{'digraph' if self.directed else 'graph'} {self.order}\n"
        return hashlib.sha256(head.encode() + self.edges.astype("<u4").tobytes()).hexdigest()

    def has_arc(self, u: int, v: int) -> bool:
        """Whether a cycle may step from vertex number u to v."""
        if u > v and not self.directed:
            u, v = v, u
        low, high = (bisect_left(self.edges[:, 0], tail) for tail in (u, u + 1))
        return bool(v in self.edges[low:high, 1])

    def refuse_required(self, what: str) -> None:
        """Raise if there are required edges, which `what` would silently ignore."""
        if self.required:
            raise InputError(f"{what} cannot honour the file's FIXED_EDGES; decide does")

    def unlabelled(self) -> Graph:
        """The same graph with its vertex numbers as labels, which any process can be sent."""
        if self.labels == range(self.order):
            return self
        return Graph(range(self.order), self.edges, self.directed)

    def names(self, vertices: Iterable[int] | None) -> list[Hashable] | None:
        """The labels of these vertex numbers."""
        return None if vertices is None else [self.labels[v] for v in vertices]

    def identity(self) -> dict[str, Any]:
        """What a stored file records of its graph."""
        sizes = {"vertices": self.order, "edges": self.size}
        return {**sizes, "directed": self.directed, "sha256": self.digest}

    def vertex(self, label: Hashable) -> int:
        """The number of the vertex with this label. Text also finds a label that prints as it."""
        label = plain_label(label)
        if isinstance(self.labels, range):  # A million numbers need no dictionary.
            number = int(label) if isinstance(label, str) and _NUMBER.fullmatch(label) else label
            if type(number) is int and number in self.labels:
                return self.labels.index(number)
        if label in self._by_label:
            return self._by_label[label]
        if isinstance(label, str) and label in self._by_text:
            return self._by_text[label]
        raise InputError(f"the graph has no vertex {excerpt(label)}")

    @cached_property
    def _by_label(self) -> dict[Hashable, int]:
        return {label: at for at, label in enumerate(self.labels)}

    @cached_property
    def _by_text(self) -> dict[str, int]:
        return {str(label): at for at, label in enumerate(self.labels)}

    def __getstate__(self) -> dict[str, Any]:
        """Only the fields: another thread may be filling a cached property."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Graph):
            return NotImplemented
        same = (self.digest, self.required) == (other.digest, other.required)
        return same and tuple(self.labels) == tuple(other.labels)

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        kind, links = ("digraph", "arcs") if self.directed else ("graph", "edges")
        return f"<{kind} with {self.order} vertices and {self.size} {links}>"


def warn_if_simplified(graph: Graph) -> Graph:
    """Warn a program of dropped loops and parallel edges, which the command tells in a note."""
    if dropped := [note for note in graph.notes if note.startswith(_DROPPED)]:
        source = f"{graph.origin.source}: " if graph.origin else ""
        warn_caller(f"{source}{' and '.join(dropped)}; answers are about the simple graph")
    return graph


def _may_be_integer(kind: type) -> bool:
    return kind is not int and hasattr(kind, "__index__")


def is_undefined(value: object) -> bool:
    """Whether it is NaN, NaT or pandas' NA, none of which is equal to itself."""
    try:
        return bool(value != value)
    except TypeError:  # NA will not say.
        return True
    except ValueError:  # An array.
        return False


def plain_label(label: Hashable) -> Hashable:
    """NumPy's and SageMath's integers become Python's."""
    if isinstance(label, int | np.bool_) or not isinstance(label, SupportsIndex):
        return label
    try:
        return operator.index(label)
    except TypeError:  # SageMath's other numbers have the method too.
        return label


def _simplify(pairs: ArrayLike, order: int, directed: bool) -> tuple[Ints, list[str]]:
    ends: NDArray[Any] = np.asarray(pairs).reshape(-1, 2)
    if ends.size and (ends.dtype.kind not in "iu" or ends.min() < 0 or ends.max() >= order):
        raise InputError(f"the ends of an edge must be vertex numbers from 0 to {order - 1}")
    tails, heads = ends[:, 0], ends[:, 1]
    if not directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    keys = (tails.astype(np.int64) << 32 | heads.astype(np.int64))[tails != heads]
    keys.sort()
    fresh = np.ones(len(keys), bool)
    fresh[1:] = keys[1:] != keys[:-1]
    distinct = keys[fresh]
    edges = np.empty((len(distinct), 2), np.int32)
    edges[:, 0], edges[:, 1] = distinct >> 32, distinct & 0xFFFFFFFF
    edges.flags.writeable = False
    dropped = {
        "loop": len(ends) - len(keys),
        f"repeated {'arc' if directed else 'edge'}": len(keys) - len(distinct),
    }
    return edges, [f"{_DROPPED}{k} {what}{'s' * (k > 1)}" for what, k in dropped.items() if k]
