"""Start-up, and every named graph with default flags, beside CP-SAT's circuit constraint."""

from __future__ import annotations

import os
import subprocess
import tempfile
import time
from pathlib import Path
from subprocess import DEVNULL, PIPE

from harness import DATA, TOOL, header, peer, row, timed, warm_up


def first_verdict(path: Path) -> float:
    """Seconds until the first line of output, with no compiled kernels."""
    with tempfile.TemporaryDirectory() as cache:
        began, env = time.perf_counter(), {**os.environ, "NUMBA_CACHE_DIR": cache}
        with subprocess.Popen([*TOOL, path], env=env, stdout=PIPE, stderr=DEVNULL) as process:
            process.stdout.readline()
            seconds = time.perf_counter() - began
            process.terminate()
    return seconds


def main() -> None:
    warm_up()
    petersen = DATA / "petersen.g6"
    header("Run", "Seconds")
    with tempfile.TemporaryDirectory() as cache:
        row(
            "first run, Petersen",
            timed([*TOOL, petersen], env={**os.environ, "NUMBA_CACHE_DIR": cache}),
        )
    for name in ("petersen", "tutte", "flower-76"):
        row(f"first run, the verdict on {name}", f"{first_verdict(DATA / f'{name}.g6'):.2f}")
    for name, arguments in (("Petersen", [petersen]), ("--help", ["--help"])):
        row(
            name, sorted((timed([*TOOL, *arguments]) for _ in range(5)), key=lambda t: t.seconds)[2]
        )

    header("Graph", "Verdict", "WCA", "Seconds", "MB", "CP-SAT")
    for path in sorted(DATA.glob("*.g6")):
        ran = timed([*TOOL, path, "--json"])
        (record,) = ran.records
        outcome = record["wca"]["outcome"]
        row(path.stem, record["verdict"], outcome, ran, ran.megabytes, peer("cpsat", path, 10))


if __name__ == "__main__":
    main()
