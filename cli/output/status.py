"""Status lines for long work, on a terminal only."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from wca.base.context import Stopwatch, Timer

if TYPE_CHECKING:
    from wca import Progress

Status = Callable[["Progress | None"], None]
_REFRESH_SECONDS = 0.1


@contextmanager
def _display(text: str, *, bar: bool = False) -> Iterator[Callable[..., None]]:
    """It appears with the first update, and leaves no trace."""
    from rich.console import Console
    from rich.progress import (
        BarColumn,
        Progress as Display,
        SpinnerColumn,
        TextColumn,
        TimeElapsedColumn,
    )
    from rich.table import Column

    display = Display(
        BarColumn(20) if bar else SpinnerColumn(),
        TimeElapsedColumn(),
        # Only the words give way in a narrow terminal.
        TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True, ratio=1)),
        expand=True,
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    line = display.add_task(text, total=None)

    def update(visible: bool = True, **fields: Any) -> None:
        display.update(line, **fields)
        if visible:
            display.start()
        elif display.live.is_started:
            display.stop()

    try:
        yield update
    finally:
        if display.live.is_started:
            display.stop()


@contextmanager
def progress(stage: str | None = None) -> Iterator[Status | None]:
    """For one graph. Without `stage` it waits for news, and None takes the line away until more."""
    if not sys.stderr.isatty():
        yield None
        return
    with _display(stage or "") as update:

        def show(news: Progress | None) -> None:
            if news is None:
                return update(visible=False)
            text = news.stage
            if news.counts:
                text += f": {news.counts.p:,} cells, {news.counts.q:,} pairs left"
            if news.case:
                text += f" (case: {news.case.p:,}, {news.case.q:,})"
            update(description=text)

        if stage:
            update()
        yield show


@contextmanager
def tally_bar(
    wanted: bool, count_all: Callable[[], int | None], earlier: int = 0
) -> Iterator[Callable[[Mapping[str, int]], None]]:
    """For many graphs: counts and a rate. `count_all` runs on the side, to size the bar."""
    if not (wanted and sys.stderr.isatty()):
        yield lambda _: None
        return
    stopwatch, refresh = Stopwatch(), Timer(_REFRESH_SECONDS)
    total: list[int | None] = [None]
    threading.Thread(target=lambda: total.append(count_all()), daemon=True).start()
    with _display("starting", bar=True) as update:

        def show(counts: Mapping[str, int]) -> None:
            if refresh.is_due():
                done = sum(counts.values())
                parts = ", ".join(f"{number:,} {name}" for name, number in counts.items())
                rate = (done - earlier) / max(stopwatch.seconds, _REFRESH_SECONDS)
                update(description=f"{rate:,.0f}/s: {parts}", completed=done, total=total[-1])

        update()
        yield show
