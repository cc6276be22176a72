"""This version beside an earlier release: release.py PYTHON PUBLIC [PART...].

PYTHON is an interpreter that has the release. Each job is run by both in turn, as a whole process.
The parts are start, table, goldberg, no, one-core, fhcp, knuth and filter.
KEEP_CACHES_IN may name a folder for the kernels, which saves a later run the warming up. To do
without AVX-512 on a processor that has it, set NUMBA_CPU_NAME=haswell and NUMBA_CPU_FEATURES="".
"""

from __future__ import annotations

import csv
import lzma
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from harness import DATA, Timed, header, machine, row, timed

PARTS = ["start", "table", "goldberg", "no", "one-core", "fhcp", "knuth", "filter"]
STARTS, FHCP_SECONDS, CAP = 15, 10, 900

Job = Sequence[object]


class Versions:
    """Ours, and then the release. Each has a cache of its own."""

    def __init__(self, python: str, folder: Path) -> None:
        self._pythons, self._folder = (sys.executable, python), folder

    def run(self, job: Job, caches: Path | None = None) -> list[Timed]:
        runs = []
        for k, python in enumerate(self._pythons):
            env = {**os.environ, "NUMBA_CACHE_DIR": str((caches or self._folder) / f"version-{k}")}
            runs.append(timed([python, "-P", "-m", "wca_cli", *job], CAP, env))
        return runs

    def warm_up(self, public: Path) -> None:
        """A release without `compile` has to meet each kernel."""
        self.run(["compile"])
        self.run([DATA / "tutte.g6"])
        self.run(["closure", DATA / "horton.g6", "--certificate", self._folder / "proof.gz"])
        self.run(["count", public / "knuth" / "Q-5-cube.col"])
        self.run(["count", DATA / "c7-21.g6"])
        self.run(["filter", DATA / "horton.g6"])
        self.run([public / "fhcp" / "graph937.col.xz", "--no-wca", "--time-limit", 30])

    def compare(self, name: str, jobs: Iterable[Job], has_answer: Callable[[Timed], bool]) -> None:
        answers, seconds, count = [0, 0], [0.0, 0.0], 0
        for job in jobs:
            count += 1
            runs = self.run(job)
            print(*job, *runs, file=sys.stderr, flush=True)
            for k, ran in enumerate(runs):
                answers[k] += ran.finished and has_answer(ran)
                seconds[k] += ran.seconds
        row(name, count, *answers, *(f"{each:.1f}" for each in seconds))


def is_decided(ran: Timed) -> bool:
    return ran.records[0]["verdict"] != "unknown"


def has_ended(ran: Timed) -> bool:
    return ran.records[0]["outcome"] != "stopped"


def start(versions: Versions) -> None:
    petersen = [DATA / "petersen.g6"]
    header("Petersen, default flags", "Ours", "The release")
    with tempfile.TemporaryDirectory() as empty:
        row("on an empty cache", *versions.run(petersen, Path(empty)))
    runs = zip(*(versions.run(petersen) for _ in range(STARTS)), strict=True)
    row("warm", *(f"{statistics.median(ran.seconds for ran in each):.2f}" for each in runs))


def table_1(public: Path) -> list[Path]:
    """All but Goldberg's snark, whose time would hide the others'."""
    names = "petersen herschel kleetope-14 coxeter snark-3337 holton-mckay-38 tutte"
    names += " hypohamiltonian-45 grinberg-46 szekeres watkins ellingham-horton-54"
    names += " meredith flower-76 horton"
    return [*(DATA / f"{name}.g6" for name in names.split()), public / "thomassen-60.g6"]


def catalogues(public: Path, folder: Path) -> list[Job]:
    snarks, biconnected = folder / "snarks.g6", folder / "biconnected.g6"
    snarks.write_bytes(lzma.decompress((public / "snarks-30.g6.xz").read_bytes()))
    subprocess.run(["nauty-geng", "-qC", "10", biconnected], check=True)
    return [["filter", snarks], ["filter", snarks, "--hypohamiltonian"], ["filter", biconnected]]


def main(python: str, public: Path, parts: list[str], folder: Path) -> None:
    print(machine())
    versions = Versions(python, Path(os.environ.get("KEEP_CACHES_IN", folder)))
    versions.warm_up(public)
    if "start" in parts:
        start(versions)
    header("Jobs", "Number", "Our answers", "The release's", "Our seconds", "The release's")
    refuted = [path for name in ("hard-no", "wide-no") for path in sorted((DATA / name).iterdir())]
    index = csv.DictReader((public / "fhcp" / "index.tsv").read_text().splitlines(), delimiter="\t")
    sample = [public / "fhcp" / f"graph{entry['graph']}.col.xz" for entry in list(index)[::4]]
    decide = ["--no-wca", "--json", "--time-limit", FHCP_SECONDS]
    if "table" in parts:
        jobs = [["closure", path, "--json"] for path in table_1(public)]
        versions.compare("Table 1, without Goldberg's snark", jobs, has_ended)
    if "goldberg" in parts:
        jobs = [["closure", DATA / "goldberg-104.g6", "--json"]]
        versions.compare("Goldberg's snark", jobs, has_ended)
    if "no" in parts:
        versions.compare('hard and wide "no"', ([path, *decide] for path in refuted), is_decided)
    if "one-core" in parts:
        jobs = [[path, *decide, "--jobs", 1] for path in (*refuted[::2], *sample[::3])]
        versions.compare("some of those, and of FHCP, on one core", jobs, is_decided)
    if "fhcp" in parts:
        versions.compare("the FHCP sample", ([path, *decide] for path in sample), is_decided)
    if "knuth" in parts:
        jobs = [["count", path, "--json"] for path in sorted(public.glob("knuth/[A-Z]-*.col"))]
        versions.compare("Knuth's counts", jobs, lambda ran: ran.records[0]["count"] is not None)
    if "filter" in parts:
        versions.compare("`filter`", catalogues(public, folder), lambda ran: bool(ran.output))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(sys.argv[2]), sys.argv[3:] or PARTS, Path(scratch))
