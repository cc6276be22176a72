"""Find cycles in large graphs, beside CP-SAT and clingo: large.py PUBLIC [PART...].

The parts are others, peers (ten FHCP graphs) and fhcp (all of them; fhcp-10 stops each at 10 s).
The part sample takes every fourth in one process, without the WCA.
"""

from __future__ import annotations

import csv
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from graphs import knight, random_digraph, write
from harness import TOOL, Timed, header, peer, row, timed, warm_up

import certify
import wca
from wca.graphs import families

SHORT, LONG = 10, 60


def ours(path: Path, cap: float) -> Timed:
    ran = timed([*TOOL, path, "--json"], cap)
    assert not ran.finished or ran.records[0]["verdict"] == "hamiltonian", path
    return ran


def beside_peers(paths: list[Path]) -> None:
    header("Graph", "Seconds", "MB", "CP-SAT", "clingo")
    for path in paths:
        ran = ours(path, SHORT)
        peers = (peer(name, path, SHORT) for name in ("cpsat", "clingo"))
        row(path.name.split(".")[0], ran, ran.megabytes, *peers)


def challenge_set(folder: Path, cap: float) -> None:
    times: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)
    peak = 0
    for entry in csv.DictReader((folder / "index.tsv").read_text().splitlines(), delimiter="\t"):
        ran = ours(folder / f"graph{entry['graph']}.col.xz", cap)
        print(entry["graph"], entry["family"], ran, ran.megabytes, file=sys.stderr, flush=True)
        published = float(entry["published_cegar_s"].lstrip(">"))
        for family in (entry["family"], "all"):
            times[family].append((ran.seconds if ran.finished else 2 * LONG, published))
        peak = max(peak, ran.megabytes)
    header("Family", "Graphs", "In 10 s", "In 60 s", "Published, 10 s", "Published, 60 s")
    for family, pairs in sorted(times.items(), key=lambda item: len(item[1])):
        counts = (sum(pair[k] <= cap for pair in pairs) for k in (0, 1) for cap in (SHORT, LONG))
        row(family, len(pairs), *counts)
    print(f"\nPeak memory: {peak} MB")


def sample(folder: Path) -> None:
    entries = list(csv.DictReader((folder / "index.tsv").read_text().splitlines(), delimiter="\t"))
    solved: defaultdict[str, list[tuple[bool, bool]]] = defaultdict(list)
    for entry in entries[::4]:
        graph = next(wca.read(folder / f"graph{entry['graph']}.col.xz"))
        result = certify.decide(graph, use_wca=False, time_limit=SHORT)
        assert result.verdict != "non-hamiltonian"
        print(entry["graph"], f"{result.seconds:.2f}", file=sys.stderr, flush=True)
        published = float(entry["published_cegar_s"].lstrip(">"))
        for family in (entry["family"], "all"):
            solved[family].append((bool(result.cycle), published <= SHORT))
    header("Family", "Graphs", "In 10 s", "Published, 10 s")
    for family, pairs in solved.items():
        row(family, len(pairs), *map(sum, zip(*pairs, strict=True)))


def main(public: Path, parts: list[str], scratch: Path) -> None:
    warm_up()
    if "others" in parts:
        made = {
            "cubic-10000": families.regular(3, 10_000, 1),
            "knight-100x100": knight(100, 100),
            "digraph-2000": random_digraph(2000, 12, 1),
        }
        albs = [next((public / "tsplib").glob(f"alb{n}.hcp*")) for n in (1000, 5000)]
        beside_peers([*albs, *(write(graph, scratch / name) for name, graph in made.items())])
    if "peers" in parts:
        beside_peers([public / "fhcp" / f"graph{k}.col.xz" for k in range(51, 1001, 100)])
    if "sample" in parts:
        sample(public / "fhcp")
    if "fhcp" in parts or "fhcp-10" in parts:
        challenge_set(public / "fhcp", LONG if "fhcp" in parts else SHORT)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]), sys.argv[2:] or ["others", "peers", "fhcp"], Path(folder))
