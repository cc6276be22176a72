"""What a run of the WCA returns."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from typing import Any

from wca.base.display import Reported
from wca.base.errors import InputError
from wca.base.files import PathLike
from wca.base.words import count, row, seconds, verdict_words, vertices
from wca.closure.proof.log import Log
from wca.graphs.convert import json_label
from wca.graphs.graph import Graph
from wca.graphs.report import opening
from wca.model.claims import Exclusions
from wca.model.cover import Counts, counts_words, tested_words
from wca.model.states import State


class Outcome(StrEnum):
    """How the WCA ended. The first three are the paper's exits; the last two are for mappings.

    Examples:
        >>> import networkx as nx, wca
        >>> wca.close(nx.petersen_graph(), depth=0).outcome is wca.Outcome.UNDECIDED
        True
    """

    NON_HAMILTONIAN = "non-hamiltonian"
    HAMILTONIAN = "hamiltonian"
    UNDECIDED = "undecided"
    STOPPED = "stopped"
    SKIPPED = "skipped"
    ISOMORPHIC = "isomorphic"
    NON_ISOMORPHIC = "non-isomorphic"


@dataclass(frozen=True, kw_only=True, repr=False)
class Closure(Reported):
    """The WCA's claim about a graph. For a verdict, see `certify`.

    `depth` is the deepest level that was used, and `order` is 3 if triples were. `exclusions` is Ẽ,
    and `forced` lists the (vertex, position) cells whose pairs are F̃. A skipped run has only a
    `reason`.
    A `conditional` outcome holds if the exclusions that were given do. `suggestion` lists the
    live cells of the narrowest row or column of P: excluding them would close the run.
    `cases` counts the tweaked digraphs that closed, and all of them. `witnessed` says that each
    pair left lies on a cycle that was seen. `checked` is None unless the WCA closed. It is True
    if the checker has replayed the refutation, which has this many `steps`.

    `cycle_from` says who found the `cycle`: the "closure", in a test that left one cell in each
    row; the search for "witnesses", which is not in the paper; or in an exact closure, a "solver".
    If a run was stopped while it tested single pairs, `tested` counts those that have passed.

    Examples:
        >>> import networkx as nx, wca
        >>> closure = wca.close(nx.petersen_graph())
        >>> closure.outcome.value, closure.depth
        ('non-hamiltonian', 1)
    """

    _test_instead = "compare its .outcome with 'hamiltonian', or call certify.is_hamiltonian"

    outcome: Outcome
    depth: int | None = None
    order: int = 2
    anchor: Hashable = None
    initial: Counts | None = None
    final: Counts | None = None
    seconds: float = 0.0
    cycle: list[Hashable] | None = None
    cycle_from: str | None = None
    forced: tuple[tuple[Hashable, int], ...] = ()
    reason: str | None = None
    engine: str = "boolean"
    conditional: bool = False
    suggestion: tuple[tuple[Hashable, int], ...] | None = None
    needless: int | None = None
    cases: tuple[int, int] | None = None
    witnessed: bool = False
    checked: bool | None = None
    steps: int | None = None
    tested: int | None = None
    exclusions: Exclusions | None = field(default=None, repr=False, compare=False)
    _log: Log | None = field(default=None, repr=False, compare=False)
    _graph: Graph | None = field(default=None, compare=False)

    def plot(self, ax: Any = None) -> Any:
        """Draw the matrix P as the run left it, and return the matplotlib axes.

        For earlier states, pass `on_state` to `close`, and call `State.plot`.
        """
        from wca.pictures.matrices import name_rows

        if self.exclusions is None:
            raise InputError("this closure keeps no exclusions, so there is nothing to draw")
        axes = State.of(self.exclusions._cover, self.seconds).plot(ax)
        name_rows(axes, self.exclusions.vertices)
        return axes

    def save(self, path: PathLike) -> None:
        """Store Ẽ with the anchor and the graph's identity."""
        if self.exclusions is None:
            raise InputError(f"there is no closure to save: {self.reason}")
        self.exclusions.save(path)

    def to_json(self) -> dict[str, Any]:
        """The `wca` object of the command's JSON."""
        return {
            "outcome": self.outcome.value,
            "depth": self.depth,
            "order": self.order,
            "anchor": json_label(self.anchor),
            "initial": self.initial and asdict(self.initial),
            "final": self.final and asdict(self.final),
            "seconds": round(self.seconds, 6),
            "cycle": self.cycle and [json_label(label) for label in self.cycle],
            "cycle_from": self.cycle_from,
            "forced": math.comb(len(self.forced), 2),
            "reason": self.reason,
            "engine": self.engine,
            "conditional": self.conditional,
            "suggestion": self.suggestion and [[json_label(u), i] for u, i in self.suggestion],
            "needless": self.needless,
            "witnessed": self.witnessed,
            "checked": self.checked,
            "steps": self.steps,
            "tested": self.tested,
            "cases": self.cases and {"closed": self.cases[0], "total": self.cases[1]},
        }

    def _report(self) -> list[str]:
        headline = f"the WCA's outcome is {verdict_words(self.outcome)}"
        if self._rests_on_a_witness():
            headline += ", by a witness"
        if self.conditional and self.outcome is Outcome.NON_HAMILTONIAN:
            headline += ", if the given exclusions are true"
        lines = opening(self._graph, headline)
        lines += self._rows()
        if self.cycle:
            lines.append(row("cycle", vertices(self.cycle)))
        if self.suggestion:
            cells = ", ".join(f"'{u} {i}'" for u, i in self.suggestion)
            lines.append(row("suggestion", f"the narrowest row or column of P is {cells}"))
            lines.append(row("", "each is 'vertex position'; as --exclusions they close the run"))
            lines.append(row("", "they are true only if there is no cycle, which audit tests"))
        if self.conditional:
            lines.append(
                row("caution", "the given exclusions are unproved; run audit to test them")
            )
        return lines

    def _on_its_own(self) -> Closure:
        """The same run, with the search for witnesses deciding nothing."""
        if self.cycle_from != "witnesses":
            return self
        own = replace(self, cycle=None, cycle_from=None)
        if self.outcome is not Outcome.HAMILTONIAN:
            return own
        reason = "it skipped the tests of pairs on witnesses, and one might have ended in a cycle"
        return replace(own, outcome=Outcome.UNDECIDED, reason=reason)

    def _rests_on_a_witness(self) -> bool:
        return self.cycle_from == "witnesses" and self.outcome is not Outcome.STOPPED

    def _outcome_words(self, noun: str) -> str:
        """How the run ended, and at what depth."""
        outcome = {
            "non-hamiltonian": "closed",
            "hamiltonian": f"found a {noun}",
            "non-isomorphic": "closed",
            "isomorphic": "found a mapping",
            "undecided": "undecided",
            "stopped": f"stopped ({str(self.reason).replace('cycle', noun)})",
        }[self.outcome]
        if self._rests_on_a_witness():
            outcome = "decided nothing itself"
        if self.needless is not None:
            outcome = "made exact after a run"
        triples = " with triples" if self.order == 3 else ""
        engine = {"lp": " by LP", "arcs": " by the LP on arcs"}.get(self.engine, "")
        replayed = f", {count(self.steps or 0, 'step')} replayed" if self.checked else ""
        return f"{outcome}{triples} at depth {self.depth}{engine}{replayed}"

    def _brief_row(self, noun: str) -> str:
        """The WCA's one row in a report whose verdict did not wait for it."""
        if self.outcome is Outcome.SKIPPED:
            return row("WCA", f"skipped: {self.reason}")
        words = [self._outcome_words(noun)]
        if self.cases:
            words.append(_cases_words(*self.cases))
        if self._rests_on_a_witness():
            words.append(f"a search for witnesses found a {noun}")
        return row("WCA", "; ".join(words))

    def _rows(self, noun: str = "cycle", *, in_order: bool = False) -> list[str]:
        """The WCA's rows in full. `in_order` gives E before the run, and the cover after."""
        if self.initial is None or self.final is None:
            return [self._brief_row(noun)]
        anchor = "" if self.anchor is None else f"anchor {self.anchor}, "
        run = row("WCA", f"{self._outcome_words(noun)}, {anchor}{seconds(self.seconds)}")
        initial, final = counts_words(self.initial), counts_words(self.final)
        if in_order:
            lines = [row("E", f"leaves {initial}"), run, row("cover", f"{final} left")]
        else:
            lines = [run, row("", f"{initial} at first; {final} left")]
        if self.tested is not None:
            lines.append(row("", tested_words(self.tested, self.final.q)))
        if self.cases:
            lines.append(row("", _cases_words(*self.cases)))
        if self.reason and self.outcome != "stopped":
            lines.append(row("", self.reason))
        if self.needless is not None:
            lines.append(row("", f"the WCA left {count(self.needless, 'pair')} needlessly"))
        if self.cycle_from == "witnesses":
            found = "mapping" if self.outcome is Outcome.ISOMORPHIC else noun
            lines.append(row("witnesses", f"their search found a {found}, and the closure did not"))
        return lines


def _cases_words(closed: int, total: int) -> str:
    return f"{closed} of {total} tweaked digraphs closed"
