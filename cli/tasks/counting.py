"""`count` on each graph, and what it prints."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from certify.batch import recheck
from certify.batch.folders import Folder
from certify.batch.items import Done, Item
from certify.batch.totals import Counts
from certify.batch.work import CountSettings
from certify.runtime.checking import memory_limit
from wca.base import words
from wca.base.context import Context
from wca.graphs.convert import json_label
from wca.graphs.graph import Graph

from ..options import Destination
from ..output.status import Status
from ..output.terminal import json_text, printable, say, say_json, write

if TYPE_CHECKING:
    from certify import Count


class Counting:
    """A `Task` of batch.py."""

    def __init__(self, settings: CountSettings, to: Destination, *, listing: bool) -> None:
        self._settings, self._json, self._listing = settings, to.json, listing
        self._memory = memory_limit(settings.memory)
        self.totals, self.options = Counts(settings.limit), settings.changed()
        self.jobs = 1 if listing else settings.jobs  # Only this process can print.
        self.time_limit = settings.time_limit
        self.one_off_files: dict[str, str] = {}
        self.shows_each = to.json or not to.output

    def here(self, graph: Graph, status: Status | None, save: Callable[[Count], None]) -> Count:
        from certify.counts.counting import CountInterrupted

        self._settings.labelled_question.pose(graph)  # An error must come before any output.
        try:
            return self._settings.run(
                graph, status, self._printer(graph) if self._listing else None
            )
        except CountInterrupted as interrupt:
            if status:
                status(None)
            self.report(interrupt.so_far)
            raise

    def elsewhere(self, time_limit: float | None) -> Callable[[Graph], Count]:
        return replace(self._settings, jobs=1, time_limit=time_limit).run

    def stands(self, store: Folder | str | None, graph: Graph, record: Mapping[str, Any]) -> bool:
        with Context(memory=self._memory):
            return recheck.count_stands(self._settings.labelled_question, store, graph, record)

    def confirmed(self, sent: Item, done: Done[Count]) -> Done[Count]:
        settings = self._settings
        with Context(memory=self._memory):
            return recheck.count_confirmed(settings.labelled_question, settings.check, sent, done)

    def report(self, result: Count) -> dict[str, Any]:
        record = result.to_json()
        if not self.shows_each:
            return record
        if self._json and self._listing:
            write("], " + json_text(record)[1:] + "\n")
        elif self._json:
            say_json(record)
        else:
            say(*(f"# {line}" if self._listing else line for line in result._report()))
        return record

    def tally(self) -> dict[str, int]:
        totals = self.totals
        numbers = {
            "counted": totals.graphs_by_count.total(),
            "stopped at the limit": totals.at_the_limit,
            "unknown": totals.unknown,
        }
        return {name: k for name, k in numbers.items() if k}

    def _printer(self, graph: Graph) -> Callable[[list[int]], None]:
        """What prints each cycle. In JSON they open the graph's object, which `report` ends."""
        if not self._json:
            names = [printable(words.vertices([label])) for label in graph.labels]
            return lambda walk: write(" ".join(map(names.__getitem__, walk)) + "\n")
        names, comma = [json.dumps(json_label(label)) for label in graph.labels], ""

        def print_one(walk: list[int]) -> None:
            nonlocal comma
            write(f"{comma}[{', '.join(map(names.__getitem__, walk))}]")
            comma = ", "

        write('{"cycles": [')
        return print_one
