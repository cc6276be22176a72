"""The steps of a short closure as a tree, cut down to those that its contradiction needs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from certify.check.basics import Rejected
from certify.check.closure import Replay

OPENERS, CLOSERS = (b"assume", b"under", b"deny"), (b"refuted", b"end", b"drop")


@dataclass
class Node:
    """One step. An assumption also has the steps under it, and the one that ends it."""

    step: bytes
    inner: list[Node] = field(default_factory=list)
    closer: bytes | None = None


def outline(lines: Iterable[bytes]) -> tuple[list[bytes], list[Node]]:
    """The declarations of symmetries, and the other steps. Each row or column gets its own step."""
    symmetries, path = [], [Node(b"")]
    for line in lines:
        rule, *words = line.split()
        if rule == b"symmetry":
            symmetries.append(line)
        elif rule == b"lines":
            path[-1].inner += [Node(b"lines " + word) for word in words]
        elif rule == b"not":
            inner = [Node(b"lines " + word) for word in words[1:]]
            path[-1].inner.append(Node(b"assume " + words[0], inner, b"refuted"))
        elif rule in CLOSERS:
            path.pop().closer = rule
        else:
            path[-1].inner.append(node := Node(line.strip()))
            if rule in OPENERS:
                path.append(node)
    return symmetries, path[0].inner


def flattened(nodes: list[Node]) -> Iterator[bytes]:
    for node in nodes:
        yield node.step
        yield from flattened(node.inner)
        if node.closer:
            yield node.closer


def shorten(nodes: list[Node], replay: Replay) -> None:
    """Drop steps for as long as the rest still leave no cell. The replay is left as it was."""
    live, blocks = replay.live, list(replay.blocks)

    def closes() -> bool:
        try:
            for step in flattened(nodes):
                replay.step(step)
            return not replay.live
        except Rejected:
            return False
        finally:
            replay.live, replay.blocks, replay.assumptions = live, list(blocks), []
            replay.tables.clear()

    def thin(siblings: list[Node]) -> None:
        """Try to drop long runs of steps, then shorter ones, and then steps within those left."""
        length = len(siblings)
        while length:
            start = 0
            while start < len(siblings):
                dropped, siblings[start : start + length] = siblings[start : start + length], []
                if not closes():
                    siblings[start:start] = dropped
                    start += length
            length //= 2
        for node in siblings:
            thin(node.inner)

    before = None
    while before != (size := sum(1 for _ in flattened(nodes))):
        before = size
        thin(nodes)
