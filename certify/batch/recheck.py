"""Results that come from elsewhere, a file or a worker, are held against the graph itself."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from certify.answers.findings import Verdict
from certify.answers.questions import CLAIM_KEYS, LabelledQuestion, holding, labelled
from certify.answers.result import Result, answer_in
from certify.batch.folders import Folder
from certify.batch.items import Done, Item
from certify.check.properties import OWN_KEYS, PROPERTIES, is_about_pairs
from certify.check.question import property_in, stored
from certify.runtime.race import EngineError
from certify.verifying.verify import Evidence, Verified, attempt, verify_with
from wca.base.errors import InputError
from wca.graphs.convert import json_label
from wca.graphs.graph import Graph
from wca.graphs.report import title

if TYPE_CHECKING:
    from certify.counts.counting import Count

_YES, _NO = Verdict.HAMILTONIAN, Verdict.NON_HAMILTONIAN


def contradiction(record: Mapping[str, Any]) -> str | None:
    """What one part of a JSON record says against another."""
    verdict, walk = Verdict(record["verdict"]), record["cycle"] or record.get("path")
    kind = record["certificate"] and record["certificate"]["kind"]
    said = {claim["answer"] for claim in (*record["solvers"], *record["provers"])}
    said = {*said, record["wca"]["outcome"]} if not record["disagreement"] else set()
    faults = {
        "its cycle or path": bool(walk) != (verdict is _YES),
        "its kind of certificate": (kind in ("cycle", "path")) != (verdict is _YES)
        or bool(kind) == (verdict is Verdict.UNKNOWN),
        "an engine's answer": {_YES: _NO, _NO: _YES}.get(verdict) in said,
        "its family or property": _contradicts_its_claim(record, bool(walk)),
    }
    return next(
        (f"its verdict contradicts {what}" for what, found in faults.items() if found), None
    )


def _contradicts_its_claim(record: Mapping[str, Any], has_walk: bool) -> bool:
    question, holds = record.get("question", {}), _holds(record)
    name, exceptions = property_in(question), record.get("exceptions")
    if any(record.get(key) != (holds if key in question else None) for key in OWN_KEYS):
        return True
    if record.get("holds", holds) != holds or (holds and record["verdict"] == Verdict.UNKNOWN):
        return True
    if not holds:
        return False
    if not name:
        return bool(exceptions)
    row = PROPERTIES[name]
    if exceptions is not None and len(exceptions) != row.exceptions:
        return True
    order = record["vertices"] - len(question.get("without", ()))
    needs_a_cycle = not row.family or (is_about_pairs(row) and order > 2)
    return row.must_lack if has_walk else needs_a_cycle


def _holds(record: Mapping[str, Any]) -> bool | None:
    """The answer to its claim, if it has one. Earlier records have no key `holds`."""
    question = record.get("question", {})
    return answer_in(record) if "each" in question or property_in(question) else None


def _proved(graph: Graph, evidence: Evidence, asked: LabelledQuestion) -> Verified | None:
    found = attempt(verify_with, graph, evidence, asked)
    return found if isinstance(found, Verified) else None


def _answered(asked: LabelledQuestion, record: Mapping[str, Any]) -> LabelledQuestion:
    """Out of time for a claim, the verdict stands on the answer to the plain question."""
    return asked.plain() if _holds(record) is None else asked


def _agrees(proved: Verified, record: Mapping[str, Any]) -> bool:
    exceptions = holding(proved)["exceptions"]
    same_claim = (
        proved.holds == _holds(record) and record.get("exceptions", exceptions) == exceptions
    )
    return proved.verdict == record["verdict"] and same_claim


def stands(
    labelled_question: LabelledQuestion,
    store: Folder | str | None,
    graph: Graph,
    record: Mapping[str, Any],
) -> bool:
    """False if a stored record lacks its certificate. Raises `InputError` if it is wrong."""
    _refuse_another_question(labelled_question, graph, record)
    if walk := record["cycle"] or record.get("path"):
        names = {repr(json_label(label)): label for label in graph.labels}
        labels = [names.get(repr(v), object()) for v in walk]
        if _proved(graph, labels, labelled_question.plain()) is None:
            raise InputError("its cycle or path is none of the graph")
    if not store or record["verdict"] == Verdict.UNKNOWN:
        return True
    answered = _answered(labelled_question, record)
    return _is_backed(store, graph, answered, {}, partial(_agrees, record=record))


def count_stands(
    labelled_question: LabelledQuestion,
    store: Folder | str | None,
    graph: Graph,
    record: Mapping[str, Any],
) -> bool:
    """The same for a record of `count`."""
    _refuse_another_question(labelled_question, graph, record)
    if not store or (count := record["count"]) is None:
        return True
    more = {"count": True} if count else {}  # A refutation is the count of 0.
    return _is_backed(store, graph, labelled_question, more, lambda proved: proved.count == count)


def _refuse_another_question(
    labelled_question: LabelledQuestion, graph: Graph, record: Mapping[str, Any]
) -> None:
    ours = labelled(graph, labelled_question.pose(graph)), graph.order, graph.size
    if (record.get("question", {}), record["vertices"], record["edges"]) != ours:
        raise InputError("it is about another graph or question")


def _is_backed(
    store: Folder | str,
    graph: Graph,
    asked: LabelledQuestion,
    more: dict[str, bool],
    agrees: Callable[[Verified], bool],
) -> bool:
    """Whether there is a certificate that passes. `more` has the other keys of its place."""
    path = (
        store.place(graph, stored(asked.pose(graph)) | more) if isinstance(store, Folder) else store
    )
    try:
        proved = _proved(graph, path, asked) if os.path.isfile(path) else None
    except InputError:
        return False
    if proved is not None and not agrees(proved):
        raise InputError(f"its answer contradicts its certificate, {path}")
    return proved is not None


def confirmed(labelled_question: LabelledQuestion, sent: Item, done: Done[Result]) -> Done[Result]:
    """A worker's result, as far as its certificate proves it about the graph that was sent."""
    position, graph = sent
    if isinstance(graph, InputError) or isinstance(done.outcome, InputError):
        return Done(position, graph, graph if isinstance(graph, InputError) else done.outcome)
    result = replace(done.outcome, graph=graph, _question=labelled_question.pose(graph))
    record = result.to_json()
    proved = (
        _proved(graph, result.certificate, _answered(labelled_question, record))
        if result.certificate
        else None
    )
    answer = result.verdict, result.cycle, result.path, holding(result)
    if proved is not None and answer == (
        proved.verdict,
        proved.cycle,
        proved.path,
        holding(proved),
    ):
        is_whole = proved._question == result._question  # Else the reason says why it is not.
        return Done(position, graph, replace(result, reason=proved.reason) if is_whole else result)
    if result.certificate or answer != (Verdict.UNKNOWN, None, None, dict.fromkeys(CLAIM_KEYS)):
        fault = "a worker's answer does not pass the checker here"
        blank = dict.fromkeys(("cycle", "path", "certificate", "obstruction", *CLAIM_KEYS))
        result = replace(result, verdict=Verdict.UNKNOWN, reason=fault, disagreement=fault, **blank)  # type: ignore[arg-type]
    return Done(position, graph, result)


def count_confirmed(
    labelled_question: LabelledQuestion, checked: bool, sent: Item, done: Done[Count]
) -> Done[Count]:
    """The same for a count. One that is to be checked must come with a certificate."""
    position, graph = sent
    if isinstance(graph, InputError) or isinstance(done.outcome, InputError):
        return Done(position, graph, graph if isinstance(graph, InputError) else done.outcome)
    result = replace(done.outcome, graph=graph, _question=labelled_question.pose(graph))
    if not checked or result.count is None:
        return Done(position, graph, replace(result, certificate=None))
    proved = _proved(graph, result.certificate, labelled_question) if result.certificate else None
    if proved is None or proved.count != result.count:
        raise EngineError(f"{title(graph)}: a worker's count does not pass the checker here")
    return Done(position, graph, replace(result, at_least=proved.count, reason=proved.reason))
