"""`filter` beside nauty's cubhamg: catalogues.py PUBLIC [PART...]. It needs Debian's nauty.

The parts are snarks, checked, cubic and geng.
"""

from __future__ import annotations

import lzma
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import TOOL, header, row, timed, warm_up


def beside_cubhamg(name: str, path: Path, *flags: str) -> None:
    ours, theirs = timed([*TOOL, "filter", path, *flags]), timed(["nauty-cubhamg", path])
    count = path.read_bytes().count(b"\n")
    row(name, f"{count:,}", ours, theirs, ours.output == theirs.output)


def main(public: Path, parts: list[str], folder: Path) -> None:
    warm_up()
    snarks, path = folder / "snarks", folder / "graphs"
    snarks.write_bytes(lzma.decompress((public / "snarks-30.g6.xz").read_bytes()))
    header("Input", "Graphs", "Seconds", "cubhamg", "Same output")
    if "snarks" in parts:
        beside_cubhamg("snarks, --no-check", snarks, "--no-check")
    if "checked" in parts:
        beside_cubhamg("snarks, checked", snarks)
    for order, count in ((20, 1_000_000), (50, 400_000), (100, 150_000)) * ("cubic" in parts):
        subprocess.run(
            ["nauty-genrang", "-q", "-r3", "-S1", str(order), str(count), path], check=True
        )
        beside_cubhamg(f"random cubic, {order} vertices", path)
    if "geng" in parts:
        header("Input", "Kept", "Seconds", "MB")
        for command in ("nauty-geng -qc 9", "for k in `seq 10`; do nauty-geng -qc 9; done"):
            ran = timed(["sh", "-c", f"{command} | {shlex.join(TOOL)} filter"])
            row(command, f"{len(ran.output.split()):,}", ran, ran.megabytes)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        everything = ["snarks", "checked", "cubic", "geng"]
        main(Path(sys.argv[1]), sys.argv[2:] or everything, Path(scratch))
