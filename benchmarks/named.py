"""Start-up, and every named graph with default flags, beside CP-SAT's circuit constraint."""

from __future__ import annotations

import os
import tempfile

from harness import DATA, TOOL, header, peer, row, timed, warm_up


def main() -> None:
    warm_up()
    petersen = DATA / "petersen.g6"
    header("Run", "Seconds")
    with tempfile.TemporaryDirectory() as cache:
        row(
            "first run, Petersen",
            timed([*TOOL, petersen], env={**os.environ, "NUMBA_CACHE_DIR": cache}),
        )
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
