"""`filter` beside nauty's cubhamg: catalogues.py PUBLIC [PART...]. It needs Debian's nauty.

The parts are snarks, cubic, geng and easy.
"""

from __future__ import annotations

import lzma
import random
import subprocess
import sys
import tempfile
from itertools import chain, islice
from pathlib import Path

import networkx as nx
from harness import DATA, TOOL, header, row, timed, warm_up

import wca
from wca.graphs import families
from wca.graphs.formats.declared import graph6


def beside_cubhamg(name: str, path: Path, *flags: str) -> None:
    ours, theirs = timed([*TOOL, "filter", path, *flags]), timed(["nauty-cubhamg", path])
    count = path.read_bytes().count(b"\n")
    same = "-" if flags else ours.output == theirs.output
    row(name, f"{count:,}", len(ours.output.split()), ours, theirs, same)


def larger_snarks(snarks: Path, path: Path) -> None:
    """Dot products of snarks with Petersen's graph, on 38 vertices."""
    rng, lines = random.Random(1), []
    for snark in islice(wca.read(snarks), 0, None, 3):
        while len(set(ends := [*chain(*rng.sample(snark.edges.tolist(), 2))])) < 4:
            pass
        g = nx.compose(
            nx.Graph(snark.edges.tolist()), nx.relabel_nodes(nx.petersen_graph(), lambda v: 30 + v)
        )
        g.remove_edges_from([ends[:2], ends[2:]])
        g.add_edges_from(zip(ends, (34, 35, 32, 36), strict=True))
        g.remove_nodes_from([30, 31])
        lines.append(graph6.encode(families.shuffled(wca.as_graph(g), len(lines))) + "\n")
    path.write_text("".join(lines))


def easy(path: Path) -> None:
    rng = random.Random(1)
    graphs = (
        nx.gnm_random_graph(rng.randint(24, 29), rng.randint(70, 110), rng) for _ in range(2000)
    )
    path.write_text("".join(graph6.encode(wca.as_graph(g)) + "\n" for g in graphs))
    ran = timed([*TOOL, path, "--no-wca", "--jobs", 1, "--json"])
    print(f"\nEasy graphs, decide: {1000 * ran.seconds / len(ran.records):.1f} ms each")


def main(public: Path, parts: list[str], folder: Path) -> None:
    warm_up()
    timed([*TOOL, "filter", DATA / "horton.g6"])
    snarks, path = folder / "snarks", folder / "graphs"
    snarks.write_bytes(lzma.decompress((public / "snarks-30.g6.xz").read_bytes()))
    header("Input", "Graphs", "Kept", "Seconds", "cubhamg", "Same output")
    if "snarks" in parts:
        beside_cubhamg("snarks", snarks)
        beside_cubhamg("snarks, --hypohamiltonian", snarks, "--hypohamiltonian")
        larger_snarks(snarks, path)
        beside_cubhamg("snarks on 38 vertices", path)
    for order, count in ((20, 1_000_000), (50, 400_000), (100, 150_000)) * ("cubic" in parts):
        subprocess.run(
            ["nauty-genrang", "-q", "-r3", "-S1", str(order), str(count), path], check=True
        )
        beside_cubhamg(f"random cubic, {order} vertices", path)
    if "geng" in parts:
        subprocess.run(["nauty-geng", "-qC", "10", path], check=True)
        header("geng -C 10", "Kept", "Seconds", "MB")
        for flags in ([], ["--no-check"]):
            ran = timed([*TOOL, "filter", path, *flags])
            row(*flags or ["checked"], f"{len(ran.output.split()):,}", ran, ran.megabytes)
    if "easy" in parts:
        easy(path)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), sys.argv[2:] or ["snarks", "cubic", "geng", "easy"], Path(scratch))
