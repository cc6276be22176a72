"""A bundle and a theorem, beside `check`: referee.py PUBLIC [bundle] [build] [table] [hard].

The last three need `lake` on the path. Each theorem is built from nothing, with its checker. The
part `sample` is every fifth graph of `hard`.
"""

from __future__ import annotations

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import DATA, TOOL, Timed, header, row, timed, warm_up
from replay import SMALL

from certify.verifying.lean import SOURCES

RUNS = 21
CAP = 600


def succeeded(command: list[object]) -> Timed:
    run = timed(command, CAP)
    assert run.output.strip(), command
    return run


def median_seconds(command: list[object]) -> str:
    """Without `timed`, whose watch on the memory would show in so short a run."""
    seconds = []
    for _ in range(RUNS):
        began = time.perf_counter()
        subprocess.run(list(map(str, command)), check=True, capture_output=True)
        seconds.append(time.perf_counter() - began)
    return f"{statistics.median(seconds):.3f}"


def bundle(folder: Path) -> None:
    header("Petersen's graph", "The bundle", "`check --plain`", "`check`", "Python alone")
    graph, proof, python = DATA / "petersen.g6", folder / "proof", [sys.executable, "-S", "-E"]
    for command in (["decide"], ["closure"]):
        succeeded([*TOOL, *command, graph, "--certificate", proof])
        check = [*TOOL, "check", graph, proof]
        (record,) = succeeded([*check, "--bundle", folder / "bundle", "--json"]).records
        routes = [*python, folder / "bundle" / "check.py"], [*check, "--plain"], check
        row(record["certificate"]["kind"], *map(median_seconds, [*routes, [*python, "-c", ""]]))


def lake_build(project: Path, *targets: str) -> Timed:
    run = timed(["lake", "--dir", project, "build", *targets], CAP)
    assert not run.finished or "Build completed successfully" in run.output, run.output
    return run


def build(folder: Path) -> None:
    header("Lean's checker, with every kind", "Seconds", "MB")
    shutil.copytree(SOURCES, folder / "library", ignore=shutil.ignore_patterns(".lake"))
    run = lake_build(folder / "library", "Hamilton:shared")
    row("proved and compiled", run, run.megabytes)


def theorems(command: list[str], paths: list[Path], folder: Path) -> None:
    header("Graph", "Kind", "`check`", "`lake build`", "Of that, the theorem", "MB")
    for path in paths:
        proof, project = folder / "proof", folder / "project"
        succeeded([*TOOL, *command, path, "--certificate", proof])
        checked = succeeded([*TOOL, "check", path, proof, "--json"])
        succeeded([*TOOL, "check", path, proof, "--lean", project])
        checker = lake_build(project, "Hamilton:shared", "Hamilton.Examples")
        theorem = lake_build(project)
        assert not theorem.finished or "'verdict' depends on axioms" in theorem.output
        kind = checked.records[0]["certificate"]["kind"]
        whole = f"{'' if theorem.finished else '>'}{checker.seconds + theorem.seconds:.1f}"
        row(path.stem, kind, checked, whole, theorem, max(checker.megabytes, theorem.megabytes))
        shutil.rmtree(project)


def main(public: Path, parts: list[str], folder: Path) -> None:
    warm_up()
    if "bundle" in parts:
        bundle(folder)
    if "build" in parts:
        build(folder)
    if "table" in parts:
        table = [*(DATA / f"{name}.g6" for name in SMALL.split()), public / "thomassen-60.g6"]
        theorems(["closure"], table, folder)
    if {"hard", "sample"} & set(parts):
        hard = [path for name in ("hard-no", "wide-no") for path in sorted((DATA / name).iterdir())]
        theorems(["decide", "--no-wca"], hard if "hard" in parts else hard[::5], folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), sys.argv[2:] or ["bundle", "build", "table", "hard"], Path(scratch))
