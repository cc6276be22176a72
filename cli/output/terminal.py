"""Exit codes, and everything that reaches the terminal."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterable
from enum import IntEnum
from typing import Any

import typer


class Exit(IntEnum):
    OK = 0
    FAILED = 1
    BAD_INPUT = 2
    OUT_OF_TIME = 3
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def gravest(codes: Iterable[Exit]) -> Exit:
    """A failure, then bad input, then a time-out."""
    return min(set(codes) - {Exit.OK}, default=Exit.OK)


def plain(text: object) -> str:
    """Text from a file, with every control character spelled out."""
    text = str(text)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def say(*lines: str, headline: bool = True) -> None:
    """Print results. The first line is the headline, unless they go on from earlier ones."""
    head, *rest = map(plain, lines)
    styled = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
    if headline and styled and os.environ.get("TERM") != "dumb":
        head = typer.style(head, bold=True)
    encoding = sys.stdout.encoding or "utf-8"
    write("\n".join([head, *rest]).encode(encoding, "backslashreplace").decode(encoding) + "\n")


def say_json(record: dict[str, Any]) -> None:
    write(json.dumps(record) + "\n")


def write(text: str | bytes) -> None:
    try:
        if isinstance(text, bytes):
            sys.stdout.buffer.write(text)
        else:
            sys.stdout.write(text)
        sys.stdout.flush()
    except BrokenPipeError:
        raise typer.Exit(Exit.CLOSED_PIPE) from None


def note(text: str) -> None:
    print(f"wca-certify: {plain(text)}", file=sys.stderr, flush=True)


def complain(text: str) -> None:
    note(f"error: {text}")
