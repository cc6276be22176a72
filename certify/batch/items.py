"""One graph of a batch: its place, its outcome and its certificate's name."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Generic, TypeVar

from wca.base.errors import InputError, excerpt
from wca.graphs.graph import Graph

T = TypeVar("T")
# A graph or the error in its place, with its position in the whole input, from 0.
Item = tuple[int, Graph | InputError]


@dataclass(frozen=True)
class Done(Generic[T]):
    position: int
    graph: Graph | InputError
    outcome: T | InputError


def work_on(work: Callable[[Graph], T], item: Item) -> Done[T]:
    """Bad input is an outcome like any other, so that the rest of the batch goes on."""
    position, graph = item
    try:
        return Done(position, graph, graph if isinstance(graph, InputError) else work(graph))
    except InputError as error:
        return Done(position, graph, error)


def shard_of(text: str | None) -> slice:
    """The positions that `--shard RES/MOD` takes."""
    parts = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", "0/1" if text is None else text)
    if not parts or int(parts[1]) >= int(parts[2]):
        raise InputError(f"--shard takes RES/MOD with 0 <= RES < MOD, found {excerpt(text)}")
    return slice(int(parts[1]), None, int(parts[2]))


def sharded(items: Iterable[Graph | InputError], shard: str | None) -> Iterator[Item]:
    taken = shard_of(shard)
    return islice(enumerate(items), taken.start, None, taken.step)


def fingerprint(graph: Graph) -> str:
    """A hash of all that was read: edges, labels and fixed edges."""
    plain = isinstance(graph.labels, range) and graph.labels.start == 0
    text = f"{graph.digest}{'' if plain else list(graph.labels)}{graph.required or ''}"
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:16]
