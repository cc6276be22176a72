"""`check`: the checker alone."""

import os
from collections import Counter
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from wca.base import words
from wca.base.context import Context, by_the_deadline
from wca.base.errors import InputError

from .. import options
from ..inputs import Inputs
from ..options import OUTPUT, option
from ..output.status import progress
from ..output.terminal import Exit, complain, note, say, say_json

if TYPE_CHECKING:
    from certify import Verified
    from certify.answers.questions import LabelledQuestion
    from certify.verifying.outputs import Outputs
    from certify.verifying.verify import Outcome
    from wca import Graph

_OUTCOMES = {True: ", with the answer yes", False: ", with the answer NO", None: ""}


class _How(NamedTuple):
    """The options that one certificate and a folder share."""

    labelled_question: "LabelledQuestion | None"
    time_limit: float | None
    memory: float | None
    plain: bool
    outputs: "Outputs"
    json: bool


def check(
    file: options.File,
    certificate: Annotated[
        str,
        typer.Argument(
            metavar="CERTIFICATE",
            help="A certificate, a folder of them, a list of vertices or a TSPLIB tour.",
        ),
    ],
    cycle: Annotated[
        bool,
        option(
            "--cycle",
            options.QUESTION,
            "Accept only an answer to the plain question: is there a Hamilton cycle?",
        ),
    ] = False,
    *,
    question_options: options.QuestionOptions,
    reading: options.Reading,
    export: Annotated[
        str | None,
        option(
            "--export",
            OUTPUT,
            "Write formula.cnf and proof.lrat in this folder, for another checker.",
            "DIR",
        ),
    ] = None,
    bundle: Annotated[
        str | None,
        option(
            "--bundle",
            OUTPUT,
            "Write the graph, the certificate and a checker that needs only Python in this folder.",
            "DIR",
        ),
    ] = None,
    lean: Annotated[
        str | None,
        option(
            "--lean",
            OUTPUT,
            "Write a Lean project in this folder, in which 'lake build' proves the answer.",
            "DIR",
        ),
    ] = None,
    plain: Annotated[
        bool,
        option("--plain", options.SEARCH, "Use no compiled code. A long check is far slower."),
    ] = False,
    time_limit: options.TimeLimit = None,
    memory: options.Memory = None,
    json: options.Json = False,
    jobs: options.Jobs = None,
    shard: options.Shard = None,
) -> None:
    """Check a certificate against a graph, or a folder of them against many graphs.

    Without a question, it verifies the one that the certificate records, and states it. With
    --cycle or any other question, it rejects an answer to another: use that in scripts. Give
    --from and --to, and likewise two families, in the certificate's order.

    For many graphs, --bundle and --lean each write one folder, and only if all are verified.
    Writing again replaces the files of the earlier run, but never one that you made or changed.
    """
    from certify.answers.questions import LabelledQuestion
    from certify.verifying.outputs import Outputs

    asked = question_options.labelled()
    if cycle and asked.path:
        raise InputError("give --cycle or a path, not both")
    labelled_question = asked if cycle or asked != LabelledQuestion() else None
    inputs, outputs = (
        Inputs([file], reading),
        Outputs(export=export or None, bundle=bundle, lean=lean),
    )
    how = _How(labelled_question, time_limit, memory, plain, outputs, json)
    if not os.path.isdir(certificate):
        _check_one(inputs, certificate, how)
    elif export:
        raise InputError("--export takes one certificate, not a folder", certificate)
    else:
        _check_folder(inputs, certificate, how, shard, jobs)
    raise typer.Exit(inputs.exit_code())


def _check_one(inputs: Inputs, path: str, how: _How) -> None:
    from certify import Verified
    from certify.answers.undecided import undecided_if_stopped
    from certify.check.question import stored
    from certify.runtime.checking import memory_limit
    from certify.verifying.verify import attempt, verify_with

    with Context(time_limit=how.time_limit, memory=memory_limit(how.memory)):
        with undecided_if_stopped("out of time before the graph was read"):
            graph = by_the_deadline(partial(_graph_for, inputs, path))
        with progress("checking"):
            verify = partial(verify_with, plain=how.plain, outputs=how.outputs)
            found = attempt(verify, graph, path, how.labelled_question)
    inputs.codes.add(_show(graph, path, found, how.json))
    if isinstance(found, Verified):
        _note_outputs(how.outputs, [found])
    if isinstance(found, Verified) and not how.labelled_question and stored(found._question):
        note("note: the certificate chose this question; give the question's flags to insist on it")


def _graph_for(inputs: Inputs, path: str) -> "Graph":
    """The one graph. Where the file has two readings, the certificate's hash picks one."""
    from certify.answers.certificates import recorded_graph

    try:
        graph = inputs.only("a certificate that is not a folder", notes=False)
    except InputError as error:
        if not (picked := inputs.picked_by(recorded_graph(path), error.cause)):
            raise
        graph = picked
    else:
        if graph.notes and (identity := recorded_graph(path)) != graph.identity():
            graph = inputs.picked_by(identity, " ".join(graph.notes)) or graph
    inputs.show_notes(graph)
    return graph


def _check_folder(
    inputs: Inputs, folder: str, how: _How, shard: str | None, jobs: int | None
) -> None:
    from certify import Verified
    from certify.answers.questions import in_words
    from certify.batch.folders import Folder
    from certify.batch.items import sharded, work_on
    from certify.batch.ordered import Work, ordered
    from certify.batch.pools import open_pool

    check_graph = Folder(folder, how.memory, how.plain).check
    work = partial(work_on, partial(check_graph, how.labelled_question, how.time_limit))
    total, valid, questions = 0, 0, Counter[str]()
    kept: list[tuple[str, Verified]] = []  # With their files, if they are to be written out.
    items = sharded(inputs.scan(), shard)
    with closing(ordered(items, Work(here=work, there=work), open_pool(jobs))) as results:
        for done in results:
            total += 1
            outcomes, graph = inputs.accept(done), done.graph
            if not outcomes or isinstance(graph, InputError):
                continue
            inputs.codes |= (codes := {_show(graph, *each, how.json) for each in outcomes})
            valid += codes == {Exit.OK}
            answers = [(path, found) for path, found in outcomes if isinstance(found, Verified)]
            questions.update(
                f"'{in_words(graph, found._question)}'{_OUTCOMES[found.holds]}"
                for _, found in answers
            )
            if how.outputs.are_wanted():
                kept += answers
    asked = "".join(f"; {k:,} for the question {text}" for text, k in questions.most_common(9))
    asked += "; ..." * (len(questions) > 9)
    note(f"{valid:,} of {words.count(total, 'graph')} verified{asked}")
    if not how.outputs.are_wanted():
        return
    if not kept or inputs.exit_code() != Exit.OK:
        note("note: nothing was written, since that needs one graph or more, all verified")
        return
    with Context(), progress("writing"):
        how.outputs.write([found._exhibit(path) for path, found in kept])
    _note_outputs(how.outputs, [found for _, found in kept])


def _note_outputs(outputs: "Outputs", answers: "list[Verified]") -> None:
    if outputs.export:
        from certify.verifying.export import exported

        proved = exported(answers[0]._question)
        note(f"note: formula.cnf and proof.lrat in {outputs.export} prove {proved}")
    if outputs.bundle:
        note(f"note: in {outputs.bundle}, 'python3 -S -E check.py' checks this with no package")
    if outputs.lean:
        note(f"note: in {outputs.lean}, 'lake build' proves Theorem.lean; it needs Lean 4.33")


def _show(graph: "Graph", path: str, found: "Outcome", json: bool) -> Exit:
    from certify import Verified
    from certify.answers.questions import holding, labelled
    from certify.answers.report import describe, json_labels
    from certify.check.basics import Malformed, Rejected

    if not isinstance(found, Verified):
        valid = False if isinstance(found, Rejected) else None
        if json:
            say_json(
                {"valid": valid, "verdict": "unknown", "reason": str(found), **describe(graph)}
            )
        complain(f"{path}: {'REJECTED: ' * (valid is False)}{found}")
        if valid is None:
            return Exit.OUT_OF_TIME
        return Exit.BAD_INPUT if isinstance(found, Malformed) else Exit.FAILED
    if json:
        proved = {
            "verdict": found.verdict,
            "cycle": json_labels(found.cycle),
            "path": json_labels(found.path),
            **holding(found),
            "count": found.count,
            "question": labelled(graph, found._question),
            "reason": found.reason,
        }
        certified = {"certificate": {"kind": found.kind, "checked": True}}
        say_json({"valid": True, **proved, **certified, **describe(graph)})
    else:
        say(*found._report())
    return Exit.OK
