"""`decide` on each graph, and what it prints."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from certify.answers.certificates import Certificate
from certify.answers.questions import answer_names
from certify.answers.result import Result
from certify.batch import recheck
from certify.batch.folders import Folder
from certify.batch.items import Done, Item
from certify.batch.totals import Verdicts
from certify.batch.work import light_decision
from certify.pipeline.settings import Settings
from wca.base.files import atomic_write
from wca.graphs.formats.tour import tour_text
from wca.graphs.graph import Graph
from wca.graphs.report import title
from wca.pictures.figures import check_plot

from ..options import Illustrated
from ..output.status import Status
from ..output.terminal import Exit, complain, note, say, say_json


class Deciding:
    """A `Task` of batch.py."""

    def __init__(self, settings: Settings, to: Illustrated) -> None:
        self._settings, self._to = settings, to
        self.totals, self.options = Verdicts(), settings.changed()
        self.jobs, self.time_limit = settings.jobs, settings.time_limit
        files = {"--tour": to.tour, "--plot": to.plot}
        self.one_off_files = {flag: path for flag, path in files.items() if path}
        self.shows_each = to.json or not to.output
        self._announced: Certificate | None = None  # That of the last verdict to be given early.
        if to.plot:
            check_plot(to.plot, of_graph=True)

    def here(self, graph: Graph, status: Status | None, save: Callable[[Result], None]) -> Result:
        so_far: Result | None = None

        def early(result: Result) -> None:
            nonlocal so_far
            if status:
                status(None)
            self._print_verdict(result)
            save(result)
            self._announced, so_far = result.certificate, result

        try:
            return light_decision(self._settings, graph, status, early)
        except KeyboardInterrupt:
            if so_far is not None and self._settings.wca_first:  # Its verdict is yet to be printed.
                if status:
                    status(None)
                self._print_rest(so_far)
            raise

    def elsewhere(self, time_limit: float | None) -> Callable[[Graph], Result]:
        return partial(light_decision, self._settings.alone(time_limit))

    def stands(self, store: Folder | str | None, graph: Graph, record: Mapping[str, Any]) -> bool:
        return recheck.stands(self._settings.labelled_question, store, graph, record)

    def confirmed(self, sent: Item, done: Done[Result]) -> Done[Result]:
        return recheck.confirmed(self._settings.labelled_question, sent, done)

    def report(self, result: Result) -> dict[str, Any]:
        is_printed = self._announced is not None and self._announced is result.certificate
        if not is_printed:
            self._print_verdict(result)
        record = self._print_rest(result)
        self._write_tour_and_plot(result)
        return record

    def tally(self) -> dict[str, int]:
        asked, verdicts = self._settings.labelled_question, self.totals.verdicts
        if asked.each or asked.property:
            answers = self.totals.answers
            numbers = answers[True], answers[False], answers[None]
            named = zip((*answer_names(asked), "unknown"), numbers, strict=True)
            return {name: k for name, k in named if k}
        names = dict(zip(("hamiltonian", "non-hamiltonian"), answer_names(asked), strict=True))
        return {names.get(name, name): k for name, k in sorted((+verdicts).items())}

    def note_the_wca(self) -> None:
        totals = self.totals
        if totals.wca_ran:
            note(
                f"the WCA decided {totals.wca_decided:,} of {totals.wca_ran:,}, "
                f"{totals.wca_closed:,} by closing; "
                f"{totals.wca_confirmed:,} of its decisions were confirmed by a checked certificate"
            )
        if totals.witnessed:
            note(f"its search for witnesses found a cycle in {totals.witnessed:,} of the others")

    def exit_codes(self) -> set[Exit]:
        totals = self.totals
        met = {
            Exit.FAILED: totals.disputed + totals.crashed,
            Exit.OUT_OF_TIME: totals.answers[None],
        }
        return {code for code, graphs in met.items() if graphs}

    def _print_verdict(self, result: Result) -> None:
        if not (self._to.json or self._to.output or result._wca_first):
            say(*result._verdict_lines())

    def _print_rest(self, result: Result) -> dict[str, Any]:
        """Print what had to wait for the WCA and the solvers, and return the JSON record."""
        record, to = result.to_json(), self._to
        if to.json:
            say_json(record)
        elif result._wca_first and not to.output:
            say(*result._report())
        elif not to.output:
            say(*result._engine_lines(), headline=False)
        if result.disagreement:
            complain(f"{title(result.graph)}: ENGINES DISAGREE: {result.disagreement}")
        return record

    def _write_tour_and_plot(self, result: Result) -> None:
        to = self._to
        if to.tour and (walk := result.cycle or result.path):
            text = tour_text(result.graph, walk, closed=not result.path)
            with atomic_write(to.tour) as stream:
                stream.write(text.encode())
        elif to.tour:
            note(f"note: there is no tour, so {to.tour} was not written")
        if to.plot:
            from wca.pictures.saving import save_picture

            save_picture(result._scene(), to.layout.value, to.plot)
