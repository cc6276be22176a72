"""Refute hard graphs with a checked certificate, beside CP-SAT and clingo, which give none.

The parts are hard, wide, dense and eights, which needs nauty. With the part alone, no peer runs.
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path

import networkx as nx
from graphs import knight, truncated, write
from harness import DATA, TOOL, header, peer, row, timed, warm_up
from wide import dense_parts, wide_graphs

import certify
import wca
from wca.graphs import families

CAP = 10


def others() -> dict[str, wca.Graph]:
    return {
        "chvatal-300": families.chvatal(90, 300),
        "flower-4004": families.flower(1001),
        "goldberg-2008": families.goldberg(251),
        "gp-1001-2": families.petersen(1001, 2),
        "grid-101x101": wca.as_graph(nx.grid_2d_graph(101, 101)),
        "knight-4x200": knight(4, 200),
        "knight-31x31": knight(31, 31),
        "truncated-flower-1212": truncated(families.flower(101)),
    }


def refute(paths: list[Path], peers: tuple[str, ...]) -> None:
    header("Graph", "Certificate", "Seconds", "MB", *peers)
    for path in paths:
        ran = timed([*TOOL, path, "--no-wca", "--json", "--time-limit", CAP])
        (record,) = ran.records
        kind = record["certificate"]["kind"] if record["verdict"] == "non-hamiltonian" else "NONE"
        row(path.stem, kind, ran, ran.megabytes, *(peer(name, path, CAP) for name in peers))


def main(parts: list[str], folder: Path) -> None:
    warm_up()
    for part, make in (("hard", others), ("wide", wide_graphs)):
        if part in parts:
            more = [write(wca.as_graph(graph), folder / name) for name, graph in make().items()]
            for paths in (sorted((DATA / f"{part}-no").iterdir()), more):
                refute(paths, () if "alone" in parts else ("cpsat", "clingo"))
    if "dense" in parts:
        refute([write(wca.as_graph(g), folder / name) for name, g in dense_parts().items()], ())
    if "eights" in parts:
        (folder / "eights").write_bytes(subprocess.check_output(["nauty-geng", "-q", "8"]))
        every = list(wca.read(folder / "eights"))
        count = sum(map(certify.is_hamiltonian, every))
        print(f"\nHamiltonian on 8 vertices: {count} of {len(every)} (published: 6196 of 12346)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1:] or ["hard", "wide", "dense", "eights"], Path(scratch))
