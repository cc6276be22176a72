"""Families, properties and counts on streams: families.py PUBLIC [PYTHON]. It needs Debian's nauty.

PYTHON is that of an earlier release, which is timed on the questions that it has.
"""

from __future__ import annotations

import lzma
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import TOOL, Timed, header, row, timed, warm_up

RUNS = 5
CUBIC_GRAPHS = 400_000


def medians(*commands: list[object]) -> list[Timed]:
    """They take turns, so that a drift in the machine's speed falls on all alike."""
    rounds = [[timed(command) for command in commands] for _ in range(RUNS)]
    by_command = zip(*rounds, strict=True)
    return [sorted(runs, key=lambda run: run.seconds)[RUNS // 2] for runs in by_command]


def kept(ran: Timed) -> str:
    return f"{len(ran.output.split()):,}"


def edges(path: Path) -> None:
    for family, flag in (("with-edge", "-i"), ("without-edge", "-o")):
        ours, theirs = medians(
            [*TOOL, "filter", path, "--each", family, "--invert"], ["nauty-cubhamg", flag, path]
        )
        # Its -o leaves out the graphs that have no cycle.
        left_out = set(timed(["nauty-cubhamg", path]).output.split() if flag == "-o" else ())
        same = [
            line for line in ours.output.split() if line not in left_out
        ] == theirs.output.split()
        row(
            path.name,
            f"--each {family} --invert",
            kept(ours),
            ours,
            f"cubhamg {flag}",
            theirs,
            same,
        )


def beside_peers(cubic: list[Path], snarks: Path, nine: Path) -> None:
    header("Input", "Question", "Kept", "Seconds", "Peer", "Its seconds", "Same lines")
    for path in cubic:
        edges(path)
    flags = ["--property", "k2-hypohamiltonian"]
    ours, theirs = medians([*TOOL, "filter", snarks, *flags], ["nauty-cubhamg", snarks])
    row(snarks.name, " ".join(flags), kept(ours), ours, "cubhamg, plain", theirs, "-")
    plain = [*TOOL, "filter", nine]
    ours, histogram, theirs = medians(
        [*plain, "--cycles", 1], [*TOOL, "count", nine, "--histogram"], plain
    )
    row(nine.name, "--cycles 1", kept(ours), ours, "filter, plain", theirs, "-")
    row(nine.name, "count --histogram", "-", histogram, "filter, plain", theirs, "-")


def beside_a_release(python: str, paths: list[Path]) -> None:
    """-P keeps it from finding this clone's packages in the current folder."""
    earlier = [python, "-P", "-m", "wca_cli"]
    timed([*earlier, "compile"])
    header("Input", "Question", "Kept", "Seconds", "Earlier release", "Same lines")
    for path in paths:
        for flags in ([], ["--hypohamiltonian"], ["--hypotraceable"], ["--hamilton-connected"]):
            ours, theirs = medians(*([*tool, "filter", path, *flags] for tool in (TOOL, earlier)))
            row(
                path.name,
                *flags or ["plain"],
                kept(ours),
                ours,
                theirs,
                ours.output == theirs.output,
            )


def main(public: Path, python: str | None, folder: Path) -> None:
    warm_up()
    snarks, nine = folder / "snarks-30", folder / "connected-9"
    snarks.write_bytes(lzma.decompress((public / "snarks-30.g6.xz").read_bytes()))
    subprocess.run(["nauty-geng", "-qc", "9", nine], check=True)
    cubic = {order: folder / f"cubic-{order}" for order in (20, 50)}
    for order, path in cubic.items():
        sizes = str(order), str(CUBIC_GRAPHS)
        subprocess.run(["nauty-genrang", "-q", "-r3", "-S1", *sizes, path], check=True)
    beside_peers(list(cubic.values()), snarks, nine)
    if python:
        beside_a_release(python, [cubic[20], snarks, nine])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), next(iter(sys.argv[2:]), None), Path(scratch))
