"""One closure on two Dask workers, beside two local threads: cluster.py [GRAPH_FILE].

It also estimates the time on more workers, by scheduling the measured cases again. The estimate
leaves out the network, and the work that more workers would waste on cases with a mirror image.
"""

from __future__ import annotations

import heapq
import logging
import sys
from contextlib import closing

from distributed import LocalCluster
from harness import DATA, header, row, warm_up

import wca
from certify.batch.pools import open_pool

Place = tuple[int, ...]


class Cases(logging.Handler):
    """The seconds of each case, by its place in the tree."""

    def __init__(self) -> None:
        super().__init__()
        self.seconds: dict[Place, float] = {}

    def emit(self, record: logging.LogRecord) -> None:
        name, *_, seconds = record.args
        place = tuple(map(int, name.split(".")))
        self.seconds[place] = self.seconds.get(place, 0) + seconds


def makespan(seconds: dict[Place, float], workers: int) -> float:
    """A case is ready when its parent ends, and the first ready case gets the next free worker."""
    ready, running, now = sorted(place for place in seconds if len(place) == 1), [], 0.0
    while ready or running:
        while ready and len(running) < workers:
            place = heapq.heappop(ready)
            heapq.heappush(running, (now + seconds[place], place))
        now, ended = heapq.heappop(running)
        for place in seconds:
            if place[:-1] == ended:
                heapq.heappush(ready, place)
    return now


def main(path: str) -> None:
    graph, warm = next(wca.read(path)), next(wca.read(DATA / "tutte.g6"))
    warm_up()
    local, cases = wca.close(graph, jobs=2), Cases()
    where = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **where) as cluster,
        closing(open_pool(None, cluster.scheduler_address)) as pool,
    ):
        wca.close(warm, pool=pool)
        log = logging.getLogger("wca.closure.cases")
        log.setLevel(logging.INFO)
        log.addHandler(cases)
        spread = wca.close(graph, pool=pool)
    assert spread.outcome == local.outcome
    header("Two threads", "Two workers", "Ratio", "Cases", "Speed-up on 16", "On 64")
    gains = (makespan(cases.seconds, 1) / makespan(cases.seconds, workers) for workers in (16, 64))
    figures = local.seconds, spread.seconds, spread.seconds / local.seconds
    row(*(f"{x:.2f}" for x in figures), len(cases.seconds), *(f"{x:.1f}" for x in gains))


if __name__ == "__main__":
    main(sys.argv[1] if sys.argv[1:] else str(DATA / "flower-76.g6"))
