"""The WCA's own refutation as a certificate, from the log of a run that closed."""

from __future__ import annotations

from collections.abc import Iterator

from certify.answers.certificates import Certificate, compose_counted
from certify.check.closure import TRIPLES_VERSION
from wca.base.context import pulse
from wca.closure.proof.steps import steps_of
from wca.closure.result import Closure

# The checker replays about this many words of a log in a second, and seldom many more.
_WORDS_A_SECOND = 400_000


def steps_in(closure: Closure) -> Iterator[bytes]:
    """The text of a recorded run's steps, in pieces of whole lines."""
    assert closure.exclusions is not None and closure._log
    closed = closure.checked is not None
    for piece in steps_of(closure.exclusions._anchored, closure._log, closed=closed):
        pulse()
        yield piece


def certificate_of(closure: Closure) -> Certificate:
    """The certificate of a recorded run that closed. It is not yet checked."""
    assert closure.exclusions is not None and closure._log
    version = TRIPLES_VERSION if closure._log.has_triples else 1
    anchored = closure.exclusions._anchored
    anchor = max(anchored.anchor, 0)  # The empty graph has none.
    return compose_counted(
        anchored.graph, "closure", steps_in(closure), anchor=anchor, version=version
    )


def least_seconds(closure: Closure) -> float:
    """A hopeful estimate of the time to write and check the certificate."""
    return closure._log.words / _WORDS_A_SECOND if closure._log else float("inf")
