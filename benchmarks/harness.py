"""Time whole processes, and print tables."""

from __future__ import annotations

import contextlib
import json
import platform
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
VECTORS = {"avx512f": "512 bits (AVX-512)", "avx2": "256 bits (AVX2)", "neon": "128 bits (NEON)"}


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


def machine() -> str:
    """What a figure depends on: the version, the processor and the width of its vectors."""
    # Not at the top, since a peer's process may import this file.
    import wca
    from wca.jit.machine import description

    *_, processor, features = description()
    has = {feature[1:] for feature in features.split(",") if feature.startswith("+")}
    vectors = next((words for flag, words in VECTORS.items() if flag in has), "not known")
    return (
        f"wca-certify {wca.__version__}, Python {platform.python_version()}, "
        f"{psutil.cpu_count()} cores of {processor}, vectors: {vectors}"
    )


def warm_up() -> None:
    """Name the machine, and compile the kernels."""
    print(machine(), flush=True)
    timed([*TOOL, "compile"])


def header(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
