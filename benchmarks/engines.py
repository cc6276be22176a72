"""The race beside each engine alone, clingo and lazy cuts: engines.py PUBLIC [FAMILY or NAME...].

The race and the peers are whole processes. An engine runs in this process, with all the cores and
with its check, and is given the time that a process takes to start. It is stopped once it is well
behind the best so far. `reduction` has the other engines for its parts, as it always does.
"""

from __future__ import annotations

import csv
import math
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from operator import itemgetter
from pathlib import Path

import networkx as nx
from graphs import knight, random_digraph, write
from harness import DATA, TOOL, header, peer, row, timed, warm_up
from planar import barycentric, dual, eulerian, sphere, stellated
from wide import dense_parts, wide_graphs

import wca
from certify.engines.schedule import copies, engines_for, enter
from certify.engines.table import Engine
from certify.pipeline.ledger import Ledger
from certify.runtime.compiling import all_variants
from certify.runtime.race import Race
from wca.base.context import Context, Stopped
from wca.graphs import families

CAP, PEERS = 10, ("clingo", "cuts")
BEHIND, LEAST_SECONDS = 2, 0.2  # An engine gets so many times the best, and this at least.
FACTOR, SLACK = 3, 1  # The race should take at most so many times the best, and so many seconds.


def made() -> dict[str, dict[str, nx.Graph | wca.Graph]]:
    return {
        "planar": {
            "barnette-2976": dual(barycentric(sphere(250))),
            "barnette-29976": dual(barycentric(sphere(2500))),
            "eulerian-dual-9996": dual(eulerian(5000)),
            "truncated-8988": dual(stellated(sphere(1500))),
        },
        "easy": {
            "cubic-10000": families.regular(3, 10_000, 1),
            "knight-100": knight(100, 100),
            "digraph-2000": random_digraph(2000, 12, 1),
        },
        "wide": wide_graphs() | dict(list(dense_parts().items())[::5]),
    }


def graphs(public: Path, folder: Path) -> Iterator[tuple[str, Path]]:
    """Each with its family. Of the FHCP set, they are the first, middle and last of each."""
    for family in ("search", "hard-no", "wide-no"):
        yield from ((family, path) for path in sorted((DATA / family).iterdir()))
    for family, members in made().items():
        yield from ((family, write(wca.as_graph(g), folder / name)) for name, g in members.items())
    index = csv.DictReader((public / "fhcp" / "index.tsv").read_text().splitlines(), delimiter="\t")
    for _, group in groupby(sorted(index, key=itemgetter("family")), itemgetter("family")):
        numbers = [entry["graph"] for entry in group]
        for number in dict.fromkeys([numbers[0], numbers[len(numbers) // 2], numbers[-1]]):
            yield "fhcp", public / "fhcp" / f"graph{number}.col.xz"


def alone(engine: Engine, graph: wca.Graph, cap: float) -> float:
    """The seconds until the engine's proof has been checked, or infinity."""
    began, review = time.perf_counter(), Ledger(graph).review
    with suppress(Stopped), Context(time_limit=cap), Race() as race:
        entries = [
            enter(race, engine, graph, "", engine.priority(graph), review=review, **options)
            for options in copies(engine, race.cores.count)
        ]
        while not all(entry.runner.ended for entry in entries):
            if (event := race.next()) and event.item and event.item.proved:
                return time.perf_counter() - began
    return math.inf


def compare(path: Path, start_up: float) -> tuple[float, dict[str, float]]:
    """The race's seconds, and those of the others. Infinity stands for no answer in time."""
    ran = timed([*TOOL, path, "--no-wca", "--json", "--time-limit", CAP])
    (record,), graph = ran.records, next(wca.read(path)).unlabelled()
    race = math.inf if record["verdict"] == "unknown" else ran.seconds
    winners = {claim["name"] for claim in record["provers"] if claim["answer"] != "unknown"}
    seconds, best = {}, min(race, CAP / BEHIND)
    for engine in sorted(engines_for(graph), key=lambda engine: engine.name not in winners):
        spent = alone(engine, graph, max(BEHIND * best, LEAST_SECONDS))
        seconds[engine.name], best = start_up + spent, min(best, spent)
    for name in PEERS:
        ran = peer(name, path, min(start_up + best, race))
        seconds[f"peer {name}"] = ran.seconds if ran.finished else math.inf
    return race, seconds


def main(public: Path, wanted: list[str], folder: Path) -> None:
    warm_up()
    for variant in all_variants().values():
        variant.compile()
    start_up = min(timed([*TOOL, DATA / "tutte.g6", "--no-wca"]).seconds for _ in range(3))
    firsts, within, count = Counter[str](), 0, 0
    header("Graph", "Race", "Best", "Its seconds", "Best engine", "Next engine", "Within the bound")
    for family, path in graphs(public, folder):
        name = path.name.split(".")[0]
        if wanted and not {family, name} & set(wanted):
            continue
        race, seconds = compare(path, start_up)
        ranked = sorted((each for each in seconds if seconds[each] < math.inf), key=seconds.get)
        ours = [each for each in ranked if not each.startswith("peer")]
        best = seconds[ranked[0]] if ranked else math.inf
        is_within = race <= FACTOR * best + SLACK
        firsts.update(ours[:1])
        within, count = within + is_within, count + 1
        cells = f"{race:.2f}", next(iter(ranked), ""), f"{best:.2f}", *[*ours, "", ""][:2]
        row(name, *cells, "yes" if is_within else "NO")
    print(f"\nThe race is within the bound on {within} of {count}. Start-up: {start_up:.2f} s.")
    header("Engine", "Graphs on which it is the best of ours")
    for name, times in firsts.most_common():
        row(name, times)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), sys.argv[2:], Path(scratch))
