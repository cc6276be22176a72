"""Which tier of probes runs next, and for how long.

Finishing a cheap tier before the next begins wastes most of the time on its last few gains. So
the tiers share the clock in slices, by what each has lately gained a second.
"""

from __future__ import annotations

from dataclasses import dataclass

from wca.closure.kernels import tiers

# For each tier: its first guess of seconds a pair and row; what a gain is worth, since a strong
# tier's gains feed the weak ones; and the share of gains below which the next tier joins in.
_TRAITS = {
    tiers.OVERLAY: (2e-9, 1, 0.05),
    tiers.MATCHING: (2e-8, 4, 0.2),
    tiers.SHORT_LINES: (5e-8, 8, 0.05),
    tiers.LONG_LINES: (2e-7, 12, 0.001),
    tiers.THIRD_BLOCKS: (5e-6, 20, 0.001),
    tiers.WHOLE: (1e-4, 20, 0.0),
    tiers.WITNESS: (1e-7, 4, 0.0),
}
LEAST_SHARE = 0.1
_MEMORY = 0.6


@dataclass
class Tier:
    """A tier's place in its endless round over the cells, and its recent record."""

    job: int
    pair_seconds: float
    cursor: int = 0
    quiet: int = 0  # The cells that it has visited since the cover last changed.
    clock: float = 0.0
    gained: float = 0.0
    tried: float = 0.0
    seconds: float = 0.0

    @property
    def score(self) -> float:
        return _TRAITS[self.job][1] * self.gained / self.seconds if self.seconds else 0.0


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
        least = _TRAITS[top.job][2] if top.job < self._last else self._least
        spent = top.tried > cells and top.gained < least * top.tried
        if top.quiet >= cells or spent:
            if top.job == self._last:
                return None
            self._probes.append(top := self._new(top.job + 1, top.clock))
        ready = [tier for tier in self._probes if tier.quiet < cells]
        if top.job > tiers.OVERLAY and self._seeking:
            ready.append(self._witness)
        tier = min(ready, key=lambda tier: tier.clock)
        for other in self._probes:  # A tier that sits out saves up no time.
            other.clock = max(other.clock, tier.clock)
        self._witness.clock = max(self._witness.clock, tier.clock)
        return tier

    def record(self, tier: Tier, cursor: int, tried: int, gained: int, seconds: float) -> None:
        tier.quiet += cursor - tier.cursor
        tier.cursor = cursor
        tier.gained = _MEMORY * tier.gained + gained
        tier.tried = _MEMORY * tier.tried + tried
        tier.seconds = _MEMORY * tier.seconds + seconds
        if tried:
            tier.pair_seconds = max(tier.seconds / tier.tried, tier.pair_seconds / 4)
        best = max(each.score for each in (*self._probes, self._witness))
        share = max(tier.score / best if best else 1, LEAST_SHARE)
        if tier is self._witness:
            share = min(share, self._seeking)
        tier.clock += seconds / share

    def start_again(self) -> None:
        """The cover has changed, so what a tier has seen no longer counts."""
        for each in self._probes:
            each.quiet = 0

    def _new(self, job: int, clock: float) -> Tier:
        # Tiers start at different cells, so that one does not probe what another just did.
        return Tier(job, _TRAITS[job][0] * self._n, job * self._n**2 // 7, clock=clock)
