"""Validate the WCA's reasoning: the checker follows each deduction that a run made."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from certify.answers.certificates import Certificate, header_of, unpacked
from certify.answers.undecided import undecided_if_stopped
from certify.check.basics import Rejected
from certify.check.certificate import check
from certify.check.closure import Replay
from certify.exclusions.explain import explained
from certify.pipeline.refutation import certificate_of, steps_in
from wca.base.context import Context, pulse
from wca.base.display import Reported
from wca.base.errors import InputError
from wca.base.keywords import with_keyword_advice
from wca.base.rows import Flags
from wca.base.words import count
from wca.closure.result import Closure
from wca.graphs.report import opening
from wca.model.cover import Cover
from wca.model.exclusion import Anchored


@dataclass(frozen=True, kw_only=True, repr=False)
class Replayed(Reported):
    """A run of the WCA, each of whose exclusions has passed the checker.

    `certificate` is the WCA's own refutation, or None if it did not close. `depth` is a depth
    that suffices for the `steps`. `wca` is the run, marked as checked if it closed.

    Examples:
        >>> import certify, networkx as nx, wca
        >>> certify.replay(wca.close(nx.petersen_graph(), record=True)).certificate.kind
        'closure'
    """

    _test_instead = "test its .certificate"

    certificate: Certificate | None
    steps: int
    depth: int
    wca: Closure
    seconds: float
    _recorded: Closure = field(repr=False, compare=False)

    def explain(self) -> str:
        """The steps in words, in the graph's own labels. A long proof gets a summary by case."""
        assert self.wca.exclusions is not None
        if self.certificate:
            lines: Iterator[bytes] = unpacked(self.certificate)
            next(lines)
        else:
            lines = _lines(self._recorded)
        anchored = self.wca.exclusions._anchored
        return explained(anchored, lines, self.steps, closed=self.certificate is not None)

    def _report(self) -> list[str]:
        answer = f"the checker accepts the WCA's {count(self.steps, 'step')}"
        return [*opening(self.wca._graph, answer), *self.wca._rows()]


@with_keyword_advice
def replay(closure: Closure, *, time_limit: float | None = None) -> Replayed:
    """Have the checker follow each deduction of a run of the WCA, with no solver.

    Args:
        closure: What `wca.close(graph, record=True)` returned.
        time_limit: In seconds. There is none by default.

    Returns:
        The number of steps, and a certificate if the WCA closed.

    Raises:
        InputError: This is not a run of the WCA, or the run kept no log.
        Rejected: A step fails.
        Undecided: Time ran out.

    Examples:
        >>> import networkx as nx, wca
        >>> replayed = replay(wca.close(nx.petersen_graph(), record=True))
        >>> replayed.certificate.kind, replayed.depth
        ('closure', 1)
    """
    context = Context(time_limit=time_limit)
    if not isinstance(closure, Closure):
        given = type(closure).__name__
        raise InputError(f"replay takes the result of wca.close(graph, record=True), not a {given}")
    if closure.exclusions is None:
        raise InputError(f"there is no closure to replay: {closure.reason}")
    if closure._log is None:
        raise InputError("this run kept no log of its steps; give wca.close record=True")
    anchored, cover = closure.exclusions._anchored, closure.exclusions._cover
    certificate, marked = None, closure
    with context, undecided_if_stopped("out of time before the WCA's steps were replayed"):
        if cover.is_empty():
            certificate = certificate_of(closure)
            depth = check(anchored.graph, unpacked(certificate), pulse).depth or 0
            steps = header_of(certificate)["steps"]
            marked = replace(closure, checked=True, steps=steps)
        else:
            steps, depth = _validate(anchored, cover, _lines(closure))
    return Replayed(
        certificate=certificate,
        steps=steps,
        depth=depth,
        wca=marked,
        seconds=context.stopwatch.seconds,
        _recorded=closure,
    )


def _lines(closure: Closure) -> Iterator[bytes]:
    return (line for piece in steps_in(closure) for line in piece.splitlines())


def _validate(anchored: Anchored, cover: Cover, lines: Iterator[bytes]) -> tuple[int, int]:
    """Show that the steps exclude all that the cover does. Return their number and their depth."""
    known, steps = Replay(anchored.graph, anchored.anchor, pulse), 0
    for steps, line in enumerate(lines, 1):
        pulse()
        try:
            known.step(line)
        except Rejected as error:
            raise Rejected(f"step {steps}: {error}") from None
    if known.assumptions:
        raise Rejected("the steps end under an assumption")

    def name(cell: int) -> str:
        return "{!r} at position {}".format(*anchored.name(divmod(cell, cover.n)))

    if unproved := known.live & ~_as_bits(cover.cells()):
        raise Rejected(f"no step excludes {name(unproved.bit_length() - 1)}")
    for cell, block in enumerate(known.blocks):
        if known.live >> cell & 1:
            partners = _as_bits(cover.partners(divmod(cell, cover.n)))
            if unproved := block & known.live & ~partners:
                other = unproved.bit_length() - 1
                raise Rejected(f"no step excludes {name(cell)} with {name(other)}")
    return steps, known.depth


def _as_bits(cells: Flags) -> int:
    return int.from_bytes(np.packbits(cells.ravel(), bitorder="little").tobytes(), "little")
