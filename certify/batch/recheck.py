"""Results that come from elsewhere, a file or a worker, are held against the graph itself."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from certify.answers.findings import Verdict
from certify.answers.questions import LabelledQuestion, holding, labelled
from certify.answers.result import Result
from certify.batch.folders import Folder, attempt
from certify.batch.items import Done, Item
from certify.check.question import PROPERTIES, stored
from certify.pipeline.verify import Evidence, Verified, verify_with
from wca.base.errors import InputError
from wca.graphs.convert import json_label
from wca.graphs.graph import Graph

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
        "its property": any(record.get(name) for name in PROPERTIES if name.startswith("hypo"))
        and verdict is not _NO,
        "its paths": record.get("hamilton_connected") and record["vertices"] > 2 and not walk,
    }
    return next(
        (f"its verdict contradicts {what}" for what, found in faults.items() if found), None
    )


def _proved(
    graph: Graph, evidence: Evidence, labelled_question: LabelledQuestion, record: Mapping[str, Any]
) -> Verified | None:
    """Out of time for a property, the verdict stands on the answer to the plain question."""
    found = attempt(verify_with, graph, evidence, _answered(labelled_question, record))
    return found if isinstance(found, Verified) else None


def _answered(labelled_question: LabelledQuestion, record: Mapping[str, Any]) -> LabelledQuestion:
    return replace(
        labelled_question,
        **dict[str, Any]((name, record.get(name) is not None) for name in PROPERTIES),
    )


def _agrees(proved: Verified, record: Mapping[str, Any]) -> bool:
    return proved.verdict == record["verdict"] and holding(proved) == {
        name: record.get(name) for name in PROPERTIES
    }


def stands(
    labelled_question: LabelledQuestion,
    store: Folder | str | None,
    graph: Graph,
    record: Mapping[str, Any],
) -> bool:
    """False if a stored record lacks its certificate. Raises `InputError` if it is wrong."""
    asked = labelled(graph, labelled_question.pose(graph))
    if (record.get("question", {}), record["vertices"], record["edges"]) != (
        asked,
        graph.order,
        graph.size,
    ):
        raise InputError("it is about another graph or question")
    if walk := record["cycle"] or record.get("path"):
        names = {repr(json_label(label)): label for label in graph.labels}
        # A cycle alone does not settle whether the graph is Hamilton-connected.
        part = {**record, "hamilton_connected": None}
        proved = _proved(
            graph, [names.get(repr(v), object()) for v in walk], labelled_question, part
        )
        if proved is None or not _agrees(proved, part):
            raise InputError("its cycle or path is none of the graph")
    if not store or record["verdict"] == Verdict.UNKNOWN:
        return True
    question = stored(_answered(labelled_question, record).pose(graph))
    path = store.place(graph, question) if isinstance(store, Folder) else store
    try:
        proved = _proved(graph, path, labelled_question, record) if os.path.isfile(path) else None
    except InputError:
        return False
    if proved is not None and not _agrees(proved, record):
        raise InputError(f"its verdict contradicts its certificate, {path}")
    return proved is not None


def confirmed(labelled_question: LabelledQuestion, sent: Item, done: Done[Result]) -> Done[Result]:
    """A worker's result, as far as its certificate proves it about the graph that was sent."""
    position, graph = sent
    if isinstance(graph, InputError) or isinstance(done.outcome, InputError):
        return Done(position, graph, graph if isinstance(graph, InputError) else done.outcome)
    result = replace(done.outcome, graph=graph, _question=labelled_question.pose(graph))
    record = result.to_json()
    proved = (
        _proved(graph, result.certificate, labelled_question, record)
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
        return Done(position, graph, replace(result, reason=proved.reason))
    if result.certificate or answer != (Verdict.UNKNOWN, None, None, dict.fromkeys(PROPERTIES)):
        fault = "a worker's answer does not pass the checker here"
        blank = dict.fromkeys(("cycle", "path", "certificate", "obstruction", *PROPERTIES))
        result = replace(result, verdict=Verdict.UNKNOWN, reason=fault, disagreement=fault, **blank)  # type: ignore[arg-type]
    return Done(position, graph, result)
