"""Which tier of probes runs next.

Finishing a cheap tier before the next begins wastes most of the work on its last few gains. So the
tiers take turns in slices, and each one's share of the ticks follows what it has lately gained for
a tick.
"""

from __future__ import annotations

from dataclasses import dataclass

from wca.closure.kernels import tiers
from wca.closure.sweeper import Swept

# What a gain is worth in each tier, since a strong tier's gains feed the weak ones.
_WORTH = {
    tiers.OVERLAY: 1,
    tiers.MATCHING: 4,
    tiers.SHORT_LINES: 8,
    tiers.LONG_LINES: 12,
    tiers.THIRD_BLOCKS: 20,
    tiers.WHOLE: 20,
    tiers.WITNESS: 4,
}
# Once a smaller share of a tier's probes than this gains, the next tier joins in.
_LEAST_GAIN = {
    tiers.OVERLAY: 0.05,
    tiers.MATCHING: 0.2,
    tiers.SHORT_LINES: 0.05,
    tiers.LONG_LINES: 0.001,
    tiers.THIRD_BLOCKS: 0.001,
}
LEAST_SHARE = 0.1
_MEMORY = 0.6  # The weight that a tier's past keeps at each slice.
_STARTING_PLACES = 7


@dataclass
class Tier:
    """A tier's place in its endless sweep, and its recent record."""

    job: int
    next_visit: int
    usage: float  # Its ticks, each divided by its share at the time. The least goes next.
    quiet: int = 0  # The cells that it has visited since the cover last changed.
    gained: float = 0.0
    tried: float = 0.0
    ticks: float = 0.0

    @property
    def score(self) -> float:
        return _WORTH[self.job] * self.gained / self.ticks if self.ticks else 0.0


class Schedule:
    """It ends when the tier `last` has made a round without a gain, or gains under `least`.

    `seeking` is the most that the search for witnesses gets, as a share of what the best tier does.
    """

    def __init__(self, n: int, last: int, least: float, seeking: float) -> None:
        self._n, self._last, self._least, self._seeking = n, last, least, seeking
        self._probes = [self._new(tiers.OVERLAY, 0)]
        self._witness = self._new(tiers.WITNESS, 0)

    def next(self) -> Tier | None:
        cells, top = self._n**2, self._probes[-1]
        least = _LEAST_GAIN[top.job] if top.job < self._last else self._least
        is_spent = top.tried > cells and top.gained < least * top.tried
        if top.quiet >= cells or is_spent:
            if top.job == self._last:
                return None
            self._probes.append(top := self._new(top.job + 1, top.usage))
        ready = [tier for tier in self._probes if tier.quiet < cells]
        if top.job > tiers.OVERLAY and self._seeking:
            ready.append(self._witness)
        tier = min(ready, key=lambda tier: tier.usage)
        for other in (*self._probes, self._witness):  # A tier that sits out saves up no ticks.
            other.usage = max(other.usage, tier.usage)
        return tier

    def record(self, tier: Tier, swept: Swept) -> None:
        tier.quiet += swept.next_visit - tier.next_visit
        tier.next_visit = swept.next_visit
        tier.gained = _MEMORY * tier.gained + swept.gained
        tier.tried = _MEMORY * tier.tried + swept.tried
        tier.ticks = _MEMORY * tier.ticks + swept.ticks
        best = max(each.score for each in (*self._probes, self._witness))
        share = max(tier.score / best if best else 1, LEAST_SHARE)
        if tier is self._witness:
            share = min(share, self._seeking)
        tier.usage += swept.ticks / share

    def start_again(self) -> None:
        """The cover has changed, so what a tier has seen no longer counts."""
        for each in self._probes:
            each.quiet = 0

    def _new(self, job: int, usage: float) -> Tier:
        # Tiers start at different cells, so that one does not probe what another just did.
        return Tier(job, job * self._n**2 // _STARTING_PLACES, usage)
