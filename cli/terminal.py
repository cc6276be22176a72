"""Exit codes, and everything that reaches the terminal."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING, Any

import typer

if TYPE_CHECKING:
    from wca import Progress


class Exit(IntEnum):
    OK = 0
    FAILED = 1
    BAD_INPUT = 2
    OUT_OF_TIME = 3
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def plain(text: object) -> str:
    """Text from a file, with every control character spelled out."""
    text = str(text)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def say(*lines: str) -> None:
    """Print results. The first line is the headline."""
    head, *rest = map(plain, lines)
    if sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb":
        head = typer.style(head, bold=True)
    encoding = sys.stdout.encoding or "utf-8"
    write("\n".join([head, *rest]).encode(encoding, "backslashreplace").decode(encoding) + "\n")


def say_json(record: dict[str, Any]) -> None:
    write(json.dumps(record) + "\n")


def write(text: str) -> None:
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except BrokenPipeError:
        raise typer.Exit(Exit.CLOSED_PIPE) from None


def note(text: str) -> None:
    print(f"wca-certify: {plain(text)}", file=sys.stderr, flush=True)


def complain(text: str) -> None:
    note(f"error: {text}")


@contextmanager
def progress(stage: str | None = None) -> Iterator[Callable[[Progress], None] | None]:
    """A status line for long work, on a terminal only. Without `stage` it waits for news."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress as Display
    from rich.progress import SpinnerColumn, TextColumn, TimeElapsedColumn

    display = Display(
        SpinnerColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    line = display.add_task(stage or "", total=None)

    def show(news: Progress) -> None:
        text = news.stage
        if news.counts:
            text += f": {news.counts.p:,} cells, {news.counts.q:,} pairs left"
        if news.case:
            text += f" (case: {news.case.p:,}, {news.case.q:,})"
        display.update(line, description=text)
        display.start()

    try:
        if stage:
            display.start()
        yield show
    finally:
        if display.live.is_started:
            display.stop()
