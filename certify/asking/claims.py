"""Prove a claim about a family of questions, in the entries that check/claims.py reads."""

from __future__ import annotations

import logging
from collections import defaultdict
from collections.abc import Hashable
from itertools import islice, pairwise

from certify.answers.certificates import Certificate, header_of, joined, offered, version_for
from certify.answers.questions import in_words
from certify.asking.rotations import Paths
from certify.check.claims import check_exceptions, citable_parts, settled_at_once
from certify.check.family import families_of, members, question_for
from certify.check.properties import PROPERTIES
from certify.check.proved import Proved
from certify.check.question import Question, derive
from certify.check.settling import Answer
from certify.pipeline.decision import fastest
from certify.pipeline.derived import answer_to
from wca.base.context import Context, pulse
from wca.closure.progress import Progress, Watcher, showing
from wca.graphs.graph import Graph

_log = logging.getLogger(__name__)
Entry = Certificate | int  # A new part, or the number of an earlier one.


class Unanswered(Exception):
    """The engines gave up on a question of the claim. The text says why."""


def prove_claim(
    graph: Graph, asked: Question, first: Certificate, progress: Watcher | None
) -> Certificate:
    """The whole certificate, not yet checked, from its part about the graph itself."""
    walk = _walk_of(first)
    if settled_at_once(graph, Proved(asked, first.kind, walk, "")):
        return first
    if not families_of(asked):
        return joined([first, _second_cycle_or_count(graph, asked.plain(), walk, progress)])
    return joined([first, *_Prover(graph, asked, walk, progress).entries()])


def _walk_of(part: Certificate) -> list[int] | None:
    return header_of(part)["vertices"] if part.kind in ("cycle", "path") else None


def _second_cycle_or_count(
    graph: Graph, plain: Question, cycle: list[int] | None, progress: Watcher | None
) -> Certificate:
    from certify.counts.counting import count_with
    from certify.counts.listing import walks

    known = Answer(graph, plain, cycle)
    for walk in islice(walks(graph, plain), 2):
        if not all(map(known.takes, pairwise(walk))):
            return offered(graph, plain, walk)
    counted = count_with(graph, plain, True, progress)
    if counted.certificate is None:
        raise Unanswered(counted.reason)
    return counted.certificate


class _Prover:
    def __init__(
        self, graph: Graph, asked: Question, walk: list[int] | None, progress: Watcher | None
    ) -> None:
        self._graph, self._asked, self._progress = graph, asked, progress
        self._citable = citable_parts(graph, asked, version_for(asked, is_part=False))
        self._parts = [Answer(graph, asked.plain(), walk)][: self._citable]
        # The numbers of the later parts that may answer a question, by its `_lookup_key`.
        self._candidates = defaultdict[Hashable, list[int]](list)
        self._paths = Paths(graph, asked.without)
        self._searches = 0

    def entries(self) -> list[Entry]:
        """One for each member; or only the exceptions, if they are too many for the property."""
        graph, asked = self._graph, self._asked
        entries, refutations = list[Entry](), list[Entry]()

        def look() -> Progress:
            return Progress(stage=f"{in_words(graph, asked)}: question {len(entries) + 1:,}")

        with Context(progress=showing(self._progress, look)):
            for member in members(graph, asked):
                pulse()
                entry, is_yes = self._entry(question_for(asked, member))
                entries.append(entry)
                if not is_yes:
                    refutations.append(entry)
                    check_exceptions(graph, len(refutations))
                if asked.property and len(refutations) > PROPERTIES[asked.property].exceptions:
                    return refutations
        return entries

    def _entry(self, question: Question) -> tuple[Entry, bool]:
        """The entry for a question, and whether it says yes."""
        if self._citable:
            for number in (0, *self._candidates.get(_lookup_key(question, question.start), ())):
                if self._parts[number].settles(question):
                    return number, bool(self._parts[number].walk)
        part, walk = self._new_part(question)
        if len(self._parts) < self._citable:
            # No refutation is offered again, since a property that fails renumbers them.
            if walk:
                self._offer(question, walk)
            self._parts.append(Answer(self._graph, question, walk))
        return part, bool(walk)

    def _offer(self, question: Question, walk: list[int]) -> None:
        self._candidates[_lookup_key(question, question.start)].append(len(self._parts))
        if question.start is not None and question.end is None:  # It may serve its other end too.
            self._candidates[_lookup_key(question, walk[-1])].append(len(self._parts))

    def _new_part(self, question: Question) -> tuple[Certificate, list[int] | None]:
        graph = self._graph
        by_ends = Question(True, question.start, question.end, without=self._asked.without)
        if question == by_ends and (walk := self._paths.between(question.start, question.end)):
            return offered(graph, question, walk, is_part=True), walk
        self._searches += 1
        _log.info("next, as a cycle in a derived graph: a %s", in_words(graph, question))
        # Cycles that differ much from each other settle more edges.
        seed = self._searches if question.require or question.forbid else 0
        result = fastest(derive(graph, question), self._progress, seed)
        if result.certificate is None:
            raise Unanswered(result.reason)
        part = answer_to(graph, question, result, is_part=True)
        if (walk := _walk_of(part)) and question == by_ends and question.end is not None:
            self._paths.add(walk)
        return part, walk


def _lookup_key(question: Question, start: int | None) -> Hashable:
    """What two questions must have in common for one walk to be likely to answer both."""
    return question.without, question.add, start, question.end
