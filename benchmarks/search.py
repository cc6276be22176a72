"""Graphs of a few hundred or thousand vertices that only a search decides, beside two peers.

Each is run under several numberings. The peers get the first, and give no proof.
"""

from __future__ import annotations

import statistics
import tempfile
from pathlib import Path

from graphs import write
from harness import DATA, TOOL, header, peer, row, timed, warm_up
from planar import barycentric, dual, sphere

import wca

CAP, SHUFFLES, PEERS = 10, 5, ("clingo", "cuts")


def measure(name: str, graph: wca.Graph, path: Path, command: list[str], key: str) -> list[object]:
    """The cells of a row: its name, the answers, and the median and greatest seconds."""
    answers, seconds = set(), []
    for seed in range(SHUFFLES, 0, -1):
        ran = timed([*TOOL, *command, write(graph, path, seed), "--json", "--time-limit", CAP])
        answers.add(str(ran.records[0][key]))
        seconds.append(ran.seconds)
    return [name, ", ".join(answers), f"{statistics.median(seconds):.2f}", f"{max(seconds):.2f}"]


def main(path: Path) -> None:
    warm_up()
    files = sorted((DATA / "search").iterdir())
    graphs = {file.name.split(".")[0]: next(wca.read(file)) for file in files}
    graphs |= {f"barnette-{12 * n - 24}": dual(barycentric(sphere(n))) for n in (250, 2500)}
    header("Graph", "Answer", "Median", "Slowest", *PEERS)
    for name, graph in graphs.items():
        cells = measure(name, graph, path, ["decide", "--no-wca"], "verdict")
        row(*cells, *(peer(each, path, CAP) for each in PEERS))
    row(*measure("stedman-20, counted", graphs["stedman-20"], path, ["count"], "count"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch) / "graph")
