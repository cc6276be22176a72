"""Time whole processes, and print tables."""

from __future__ import annotations

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

HERE = Path(__file__).parent
DATA = HERE.parent / "data"
TOOL = [sys.executable, "-m", "wca_cli"]


@dataclass(frozen=True)
class Timed:
    """`megabytes` is the peak resident memory of the process and its children together."""

    seconds: float
    megabytes: int
    output: str
    finished: bool

    @property
    def records(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.output.splitlines()]

    def __str__(self) -> str:
        return f"{self.seconds:.2f}" if self.finished else f">{self.seconds:.0f}"


def timed(
    command: Sequence[object], cap: float = 1e9, env: Mapping[str, str] | None = None
) -> Timed:
    """Run a command, and end it after `cap` seconds."""
    with tempfile.TemporaryFile("w+") as output:
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(
            list(map(str, command)), stdout=output, stderr=subprocess.DEVNULL, env=env
        )
        while process.poll() is None and (spent := time.perf_counter() - began) < cap:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with contextlib.suppress(psutil.TimeoutExpired):
                process.wait(min(0.01 + spent / 50, 0.1))
        seconds, finished = time.perf_counter() - began, process.poll() is not None
        if not finished:
            process.terminate()
            process.wait()
        output.seek(0)
        return Timed(seconds, peak >> 20, output.read(), finished)


def peer(name: str, path: Path, cap: float) -> Timed:
    return timed([sys.executable, HERE / "peers.py", name, path], cap)


def warm_up() -> None:
    timed([*TOOL, "compile"])


def header(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
