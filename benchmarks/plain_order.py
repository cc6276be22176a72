"""The baseline: Algorithm 2 in the paper's order, on our depth 0. plain_order.py FILE.

Each pair in turn is set to 1, then to 0, on a copy. It is spared the paper's "Start Again".
"""

from __future__ import annotations

import sys

import wca
from wca.closure.boolean import BooleanEngine
from wca.closure.run import Method, Run
from wca.model.cover import Cover
from wca.model.exclusion import Anchored, initial_cover


def close(engine: BooleanEngine, cover: Cover, depth: int) -> bool:
    if depth == 0:
        return engine.settle(cover)
    before = None
    while cover.counts() != before:
        if not close(engine, cover, depth - 1):
            return False
        before = cover.counts()
        for pair in cover.live_pairs():
            one, zero = cover.copy(), cover.copy()
            one.assume(*pair)
            zero.exclude(*pair)
            if not close(engine, one, depth - 1):
                cover.exclude(*pair)
            elif not close(engine, zero, depth - 1):
                cover.assume(*pair)
            else:
                continue
            if not engine.settle(cover):
                return False
    return True


if __name__ == "__main__":
    start = initial_cover(Anchored.at(next(wca.read(sys.argv[1])), None))
    with BooleanEngine(Run(start, Method())) as boolean:
        print(close(boolean, start, 2))
