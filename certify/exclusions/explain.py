"""The steps of a closure in words, for a reader who has the graph in front of them."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from certify.check.closure import Replay
from certify.exclusions.outline import CLOSERS, OPENERS, Node, flattened, outline, shorten
from wca.model.exclusion import Anchored

# A proof of up to this many steps is cut down to those that it needs. If no more than the second
# number are then left, they are told one by one.
_MOST_SHORTENED, _MOST_TOLD = 1000, 400
# In a summary, a pair that is assumed for at least this many steps is a case of its own.
_LEAST_CASE = 50
_WIDTH = 100


def explained(anchored: Anchored, lines: Iterator[bytes], steps: int, *, closed: bool) -> str:
    """Tell the steps, which the checker has accepted, or else sum them up."""
    replay = Replay(anchored.graph, max(anchored.anchor, 0), lambda: None)
    if not replay.live:
        return "Algorithm 1 alone leaves no position for any vertex, so there is no Hamilton cycle."
    teller = _Teller(anchored, replay)
    text = [*teller.introduction()]
    if steps <= _MOST_SHORTENED:
        listed = list(lines)
        symmetries, nodes = outline(listed)
        for declaration in symmetries:
            teller.declare(declaration)
        if closed:
            shorten(nodes, replay)
        if sum(1 for _ in flattened(nodes)) <= _MOST_TOLD:
            text += teller.candidates()
            if closed:
                text += [f"The run took {steps:,} steps. These are the ones that it needed:", ""]
            text += teller.tell(nodes, "")
            return "\n".join([*text, "", teller.conclusion(closed)])
        lines = iter(listed)
    text += [f"The run took {steps:,} steps, which is too many to tell. By case:", ""]
    return "\n".join([*text, *teller.summary(lines), "", teller.conclusion(closed)])


def _listed(words: Sequence[str], joint: str = "and") -> str:
    return f"{', '.join(words[:-1])} {joint} {words[-1]}" if len(words) > 1 else "".join(words)


def _ordinal(number: int) -> str:
    endings = {} if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"


def _members(bits: int) -> list[int]:
    return [k for k in range(bits.bit_length()) if bits >> k & 1]


def _wrapped(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(
        text, _WIDTH, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    )


class _Teller:
    """It takes each step on a replay as it tells it, and so sees what the step does."""

    def __init__(self, anchored: Anchored, replay: Replay) -> None:
        self._anchored, self._replay, self._n = anchored, replay, anchored.n
        self._vertices = [str(anchored.name((row, 0))[0]) for row in range(self._n)]
        self._positions = [_ordinal(column + 1) for column in range(self._n)]
        self._symmetries: list[str] = []

    def introduction(self) -> Iterator[str]:
        link = "arc" if self._anchored.graph.directed else "edge"
        yield from textwrap.wrap(
            f"Follow a Hamilton cycle from {self._anchored.label}, and call the next vertex 1st. "
            f"A vertex v can come 1 step after u only if an {link} leads from u to v. It can come "
            f"k > 1 steps after u only if some other path from u to v has at most k {link}s.",
            _WIDTH,
        )
        yield ""

    def candidates(self) -> Iterator[str]:
        yield "That leaves these vertices for each position:"
        for column, position in enumerate(self._positions):
            cells = _members(self._replay.live & self._replay.lines[self._n + column])
            names = ", ".join(self._vertices[cell // self._n] for cell in cells)
            yield from _wrapped(f"{position:>4}  {names or 'none'}", " ")
        yield ""

    def conclusion(self, closed: bool) -> str:
        if closed:
            return "So the graph has no Hamilton cycle."
        return "The steps lead to no contradiction. No Hamilton cycle uses what they exclude."

    def declare(self, line: bytes) -> None:
        self._replay.step(line)
        _, direction, *images = line.split()
        labels = self._anchored.graph.labels
        moves = [f"{labels[v]} to {labels[int(w)]}" for v, w in enumerate(images) if v != int(w)]
        ways = ["reading the cycle backwards"] if direction == b"reversed" else []
        if moves:
            ways.append(f"the symmetry that takes {_listed(moves)}")
        self._symmetries.append(_listed(ways))

    def tell(self, nodes: list[Node], indent: str) -> Iterator[str]:
        """One paragraph for each assumption, and one for each run of steps between those."""
        clauses: list[str] = []
        for node in [*nodes, None]:
            if node and not node.closer:
                clauses.append(self._take(node.step))
                continue
            if clauses:
                yield from _wrapped(f"Now {self._joined(clauses)}.", indent)
                clauses = []
            if node:
                yield from self._tell_assumption(node, indent)

    def _tell_assumption(self, node: Node, indent: str) -> Iterator[str]:
        assert node.closer
        rule, *words = node.step.split()
        cells = list(map(int, words))
        claim = _listed(list(map(self._cell, cells)))
        opening = {
            b"assume": f"Suppose {claim}.",
            b"under": f"Suppose {claim}, and use the triples that are already excluded.",
            b"deny": f"Suppose it is false that {claim}.",
        }[rule]
        self._replay.step(node.step)
        before, is_flat = self._replay.live, not any(each.closer for each in node.inner)
        if is_flat:
            clauses = [self._take(each.step) for each in node.inner]
            opening += f" Then {self._joined(clauses)}." if clauses else ""
        else:
            yield from _wrapped(opening, indent)
            yield from self.tell(node.inner, indent + "    ")
        lost = before & ~self._replay.live
        self._replay.step(node.closer)
        if node.closer == b"drop":
            ending = "That is put aside."
        elif node.closer == b"end":
            ending = f"So if {claim}, {self._denials(lost)}."
        elif rule == b"deny":
            ending = f"So {claim}."
        else:
            ending = f"So {self._denials(1 << cells[0])}."
        yield from _wrapped(f"{opening} {ending}" if is_flat else ending, indent)

    def _take(self, step: bytes) -> str:
        """Take a step that begins no assumption, and return it as a clause."""
        rule, *words = step.split()
        replay, before = self._replay, self._replay.live
        replay.step(step)
        lost = self._denials(before & ~replay.live)
        if rule == b"lines":
            return self._line(int(words[0]), before, lost)
        if rule == b"hall":
            return self._hall_set(int(words[0], 16), int(words[1], 16))
        if rule == b"mirror" and len(words) == 1:
            return f"by {self._symmetries[int(words[0])]}, {lost}"
        if rule == b"mirror":
            what = f"what is known if {self._cell(int(words[1]))}"
            return f"{what} carries over by {self._symmetries[int(words[0])]}"
        return "this case is noted" if rule == b"keep" else "what an earlier case showed holds here"

    def _line(self, line: int, live: int, lost: str) -> str:
        n, cells = self._n, _members(live & self._replay.lines[line])
        if line < n:
            vertex, positions = self._vertices[line], [self._positions[c % n] for c in cells]
            if not cells:
                return f"no position is left for {vertex}"
            clause = f"{vertex} can only be {_listed(positions, 'or')}"
        else:
            vertices, position = [self._vertices[c // n] for c in cells], self._positions[line - n]
            if not cells:
                return f"no vertex can be {position}"
            clause = f"only {_listed(vertices, 'or')} can be {position}"
        return clause if len(cells) == 1 else f"{clause} (either way, {lost})"

    def _hall_set(self, rows: int, columns: int) -> str:
        """From the side that takes fewer words."""
        everything = (1 << self._n) - 1
        too_few = rows.bit_count() + columns.bit_count() > self._n
        if rows.bit_count() <= columns.bit_count():
            vertices = _listed([self._vertices[k] for k in _members(rows)])
            positions = _listed([self._positions[k] for k in _members(everything ^ columns)], "or")
            result = "too few positions" if too_few else "which no other vertex can then be"
            return f"{vertices} can only be {positions} ({result})"
        vertices = _listed([self._vertices[k] for k in _members(everything ^ rows)])
        positions = _listed([self._positions[k] for k in _members(columns)], "or")
        result = "too few vertices" if too_few else "and so nowhere else"
        return f"only {vertices} can be {positions} ({result})"

    def _joined(self, clauses: list[str]) -> str:
        return f"{', '.join(clauses[:-1])}, and {clauses[-1]}" if len(clauses) > 1 else clauses[0]

    def _cell(self, cell: int) -> str:
        return f"{self._vertices[cell // self._n]} is {self._positions[cell % self._n]}"

    def _denials(self, cells: int) -> str:
        """These cells as things that are not so, grouped by vertex."""
        parts = []
        for row, vertex in enumerate(self._vertices):
            columns = _members((cells & self._replay.lines[row]) >> self._n * row)
            if columns:
                parts.append(
                    f"{vertex} is not {_listed([self._positions[k] for k in columns], 'or')}"
                )
        return "; ".join(parts) or "nothing new follows"

    def summary(self, lines: Iterable[bytes]) -> Iterator[str]:
        """A line for each pair that is assumed at length, and one for all other steps."""
        between = 0
        for pair, steps, closer in _outermost(lines):
            if not pair or steps < _LEAST_CASE:
                between += steps
                continue
            claim = _listed(list(map(self._cell, pair)))
            if closer == b"refuted":
                yield f"Suppose {claim}. That is refuted in {steps:,} steps."
            else:
                yield f"Suppose {claim}. {steps:,} steps narrow that down, for later cases to use."
        yield f"{between:,} steps outside any such case test cells and pairs, or use a symmetry."


def _outermost(lines: Iterable[bytes]) -> Iterator[tuple[list[int], int, bytes]]:
    """Go through the outermost steps and assumptions.

    For each, yield the pair that it assumes throughout, if any, its number of steps, and the step
    that ends the pair.
    """
    level = steps = 0
    pair: list[int] = []
    pair_ends, closer = 0, b""
    for line in lines:
        rule = line.split(None, 1)[0]
        steps += 1
        if rule in OPENERS:
            level += 1
            if rule == b"assume" and level == steps <= 2:
                pair.append(int(line.split()[1]))
        elif rule in CLOSERS:
            level -= 1
            if level == 1 and not pair_ends:
                pair_ends, closer = steps, rule
        if level == 0:
            yield pair if len(pair) == 2 and pair_ends == steps - 1 else [], steps, closer
            steps, pair, pair_ends = 0, [], 0
