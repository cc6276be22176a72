"""What the JSON records of a batch add up to."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from certify.answers.result import CRASHED, answer_in
from certify.batch.recheck import contradiction


class Totals(Protocol):
    @property
    def graphs(self) -> int: ...

    def add(self, record: Mapping[str, Any], times: int = 1) -> None: ...

    def contradiction(self, record: Mapping[str, Any]) -> str | None:
        """What one part of a stored record says against another."""


@dataclass
class Verdicts:
    """The totals of `decide`. `answers` are those to the question asked."""

    verdicts: Counter[str] = field(default_factory=Counter)
    answers: Counter[bool | None] = field(default_factory=Counter)
    wca_ran: int = 0
    wca_decided: int = 0
    wca_closed: int = 0
    wca_confirmed: int = 0
    witnessed: int = 0  # Graphs on which only the search for witnesses had an answer.
    disputed: int = 0
    crashed: int = 0  # Graphs that are unknown since engines crashed, with time to spare.

    @property
    def graphs(self) -> int:
        return self.verdicts.total()

    def contradiction(self, record: Mapping[str, Any]) -> str | None:
        return contradiction(record)

    def add(self, record: Mapping[str, Any], times: int = 1) -> None:
        outcome, verdict = record["wca"]["outcome"], record["verdict"]
        # Version 0.2 did not record where a cycle came from. Nearly all were witnesses.
        witnessed = outcome == "hamiltonian" and record["wca"].get("cycle_from") != "closure"
        decided = outcome in ("hamiltonian", "non-hamiltonian") and not witnessed
        self.verdicts[verdict] += times
        self.answers[answer_in(record)] += times
        self.wca_ran += times * (outcome != "skipped")
        self.wca_decided += times * decided
        self.wca_closed += times * (outcome == "non-hamiltonian")
        self.wca_confirmed += times * (decided and outcome == verdict)
        self.witnessed += times * witnessed
        self.disputed += times if record["disagreement"] else 0
        self.crashed += times * (verdict == "unknown" and record["reason"].startswith(CRASHED))


@dataclass
class Counts:
    """The totals of `count`. An example is a count, with the keys that name a graph that has it."""

    limit: int | None = None
    graphs_by_count: Counter[int] = field(default_factory=Counter)
    at_the_limit: int = 0
    unknown: int = 0
    least: dict[str, Any] | None = None
    greatest: dict[str, Any] | None = None

    @property
    def graphs(self) -> int:
        return self.graphs_by_count.total() + self.at_the_limit + self.unknown

    def contradiction(self, record: Mapping[str, Any]) -> str | None:
        count, met = record["count"], record["at_least"]
        if type(met) is not int or met < 0 or count not in (None, met):
            return "its count contradicts the cycles that it met"
        if record["checked"] != bool(record["certificate"]) or (
            record["checked"] and count is None
        ):
            return "its count contradicts its certificate"
        return None

    def add(self, record: Mapping[str, Any], times: int = 1) -> None:
        if record["count"] is not None:
            self.graphs_by_count[record["count"]] += times
            self.consider({key: record[key] for key in ("count", "graph6", "source", "index")})
        elif record["at_least"] == self.limit:
            self.at_the_limit += times
        else:
            self.unknown += times

    def consider(self, example: dict[str, Any]) -> None:
        """The first graph with the least count stays, and so does the first with the greatest."""
        if self.least is None or example["count"] < self.least["count"]:
            self.least = example
        if self.greatest is None or example["count"] > self.greatest["count"]:
            self.greatest = example
