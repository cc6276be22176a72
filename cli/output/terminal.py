"""Exit codes, and everything that reaches the terminal."""

from __future__ import annotations

import io
import json
import logging
import os
import shutil
import stat
import sys
import textwrap
from collections.abc import Iterable
from enum import IntEnum
from typing import Any

import typer

from wca.base.context import now
from wca.base.logs import NOTICE
from wca.base.words import INDENT, all_digits, plain, row

_BOLD_ROWS = row("reason", ""), row("verdict", "")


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


def printable(text: str) -> str:
    """The same, and with what standard output cannot encode."""
    encoding = sys.stdout.encoding or "utf-8"
    return plain(text).encode(encoding, "backslashreplace").decode(encoding)


def say(*lines: str, headline: bool = True) -> None:
    """Print results. The first line is the headline, unless they go on from earlier ones.

    On a terminal the answer and its reason are bold.
    """
    is_terminal = sys.stdout.isatty()
    has_styles = is_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    shown = []
    for number, line in enumerate(map(printable, lines)):
        stands_out = (headline and number == 0) or line.startswith(_BOLD_ROWS)
        text = _wrapped(line) if is_terminal else line
        shown.append(typer.style(text, bold=True) if has_styles and stands_out else text)
    write("".join(f"{text}\n" for text in shown))


def _wrapped(line: str) -> str:
    """A row broken between words, where the terminal would break it anywhere."""
    width = max(shutil.get_terminal_size().columns, 2 * INDENT)
    if not line.startswith(" ") or len(line) <= width:
        return line
    whole_words: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
    return textwrap.fill(line, width, subsequent_indent=" " * INDENT, **whole_words)


def json_text(record: dict[str, Any]) -> str:
    with all_digits():
        return json.dumps(record)


def say_json(record: dict[str, Any]) -> None:
    write(json_text(record) + "\n")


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
    # In one piece, since threads log side by side.
    print(f"wca-certify: {plain(text)}\n", end="", file=sys.stderr, flush=True)


def complain(text: str) -> None:
    note(f"error: {text}")


class _Notes(logging.Handler):
    """Show what the two packages log, in the form of the command's other notes."""

    def __init__(self) -> None:
        super().__init__()
        self._began = now()

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= NOTICE:
            note(record.getMessage())
        else:
            note(f"[{now() - self._began:7.3f}] {record.getMessage()}")


def show_log(verbose: bool) -> None:
    """Show warnings and notices, and if `verbose` each phase too, after the seconds since the
    start."""
    for package in ("wca", "certify"):
        logger = logging.getLogger(package)
        logger.handlers = [_Notes()]
        logger.setLevel(logging.INFO if verbose else NOTICE)


class _Forgiving(io.FileIO):
    """A stream whose failures are no reason to stop, or to change the exit code."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError:
            return len(data)


def has_piped_input() -> bool:
    """Whether standard input is a pipe or a file, and not a terminal or nothing at all."""
    try:
        mode = os.fstat(sys.stdin.fileno()).st_mode
    except (AttributeError, OSError, ValueError):  # It is closed, or is no real file.
        return False
    return stat.S_ISFIFO(mode) or stat.S_ISREG(mode)


def prepare_streams() -> None:
    """Notes that cannot be written are dropped. Results fail, as any write can."""
    for name, number, mode in (("stdout", 1, os.O_RDONLY), ("stderr", 2, os.O_WRONLY)):
        if getattr(sys, name) is None:  # It was closed before we started.
            os.dup2(os.open(os.devnull, mode), number)
            setattr(sys, name, open(number, "w", closefd=False))  # noqa: SIM115
    if not sys.stderr.isatty():
        raw = io.BufferedWriter(_Forgiving(2, "w", closefd=False))
        sys.stderr = io.TextIOWrapper(
            raw, sys.stderr.encoding, "backslashreplace", line_buffering=True
        )
