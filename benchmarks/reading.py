"""Read large files, beside networkx: reading.py [PUBLIC].

With the folder of public data, it also compares each TSPLIB and FHCP file with its own counts.
"""

from __future__ import annotations

import lzma
import sys
import tempfile
from pathlib import Path

import numpy as np
from harness import header, row, timed, warm_up

import wca

# The head of the file, the shape of a row, and the tail.
LAYOUTS = {
    "edges.txt": ("", "{} {}", ""),
    "names.csv": ("source,target\n", "v{},v{}", ""),
    "dimacs.col": ("p edge {n} {m}\n", "e {} {}", ""),
    "tsplib.hcp": ("TYPE: HCP\nDIMENSION: {n}\nEDGE_DATA_SECTION\n", "{} {}", "-1\nEOF\n"),
    "market.mtx": ("%%MatrixMarket matrix coordinate pattern general\n{n} {n} {m}\n", "{} {}", ""),
}
OURS = "import sys, wca; print(next(wca.read(sys.argv[1])).size)"
PEER = "import sys, networkx; print(networkx.read_edgelist(sys.argv[1]).size())"


def speed(folder: Path) -> None:
    warm_up()
    header("File", "Edges", "Seconds", "MB", "networkx")
    for m in (10**6, 10**7):
        ends = np.random.default_rng(1).integers(1, m // 10 + 1, (2, m)).tolist()
        for name, (head, line, tail) in LAYOUTS.items():
            path = folder / name
            body = "\n".join(map(line.format, *ends))
            path.write_text(f"{head.format(n=m // 10, m=m)}{body}\n{tail}")
            ran = timed([sys.executable, "-c", OURS, path])
            peer = timed([sys.executable, "-c", PEER, path], 60) if not head else "-"
            row(name, f"{int(ran.output):,}", ran, ran.megabytes, peer)


def declared_counts(public: Path) -> None:
    paths = sorted((public / "fhcp").glob("*.col.xz"))
    right = 0
    for path in paths:
        with lzma.open(path, "rt") as lines:
            sizes = next(line for line in lines if line.startswith("p")).split()[-2:]
        (graph,) = wca.read(path)
        right += [str(graph.order), str(graph.size)] == sizes
    print(f"\nFHCP files read with the counts that they declare: {right} of {len(paths)}")
    for path in sorted((public / "tsplib").glob("*.hcp*")):
        try:
            print(path.name, *wca.read(path))
        except wca.InputError as error:
            print(path.name, error.cause)


if __name__ == "__main__":
    for given in sys.argv[1:]:
        declared_counts(Path(given))
    with tempfile.TemporaryDirectory() as scratch:
        speed(Path(scratch))
