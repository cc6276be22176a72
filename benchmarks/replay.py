"""The WCA's own proofs: replay.py PUBLIC [small] [large] [goldberg].

Each graph is closed without a certificate, and then closed, written and checked in one process.
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

from graphs import write
from harness import DATA, TOOL, header, row, timed, warm_up

import wca

SMALL = (
    "petersen herschel kleetope-14 c7-21 coxeter snark-3337 holton-mckay-38 hypohamiltonian-45 "
    "tutte grinberg-46 szekeres watkins ellingham-horton-54"
)


def measure(path: Path, folder: Path) -> None:
    proof = folder / "proof.gz"
    plain = timed([*TOOL, "closure", path])
    proved = timed([*TOOL, "closure", path, "--certificate", proof, "--json"])
    (record,) = proved.records
    assert record["checked"]
    size = f"{proof.stat().st_size / 1e6:.2f}"
    row(path.stem, plain, proved, proved.megabytes, f"{record['steps']:,}", size)


def main(public: Path, parts: list[str], folder: Path) -> None:
    warm_up()
    header("Graph", "Closed", "Closed, written and checked", "MB", "Steps", "Gzipped MB")
    if "small" in parts:
        for path in [*(DATA / f"{name}.g6" for name in SMALL.split()), public / "thomassen-60.g6"]:
            measure(path, folder)
            measure(write(next(wca.read(path)), folder / f"{path.stem}-shuffled"), folder)
    for name in ("meredith", "flower-76", "horton") if "large" in parts else ():
        measure(DATA / f"{name}.g6", folder)
    if "goldberg" in parts:
        measure(DATA / "goldberg-104.g6", folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), sys.argv[2:] or ["small", "large", "goldberg"], Path(scratch))
