"""A folder of certificates: one for each graph and question."""

from __future__ import annotations

import functools
import gzip
import hashlib
import json
import os
import zlib
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from secrets import token_hex
from typing import Any

from certify.answers.certificates import Certificate, header_of
from certify.answers.questions import LabelledQuestion
from certify.batch.items import fingerprint
from certify.check.basics import Rejected
from certify.check.question import stored
from certify.check.reader import MAX_LINE
from certify.check.standalone import CLAIMS, read_claims
from certify.runtime.checking import memory_limit
from certify.verifying.verify import Outcome, Verified, attempt, verify_with
from wca.base.context import Context
from wca.graphs.graph import Graph

_SUFFIX = ".certificate"


@dataclass(frozen=True)
class Folder:
    """A name has the graph's place in its file and its hash, so that file alone can find it.

    A hash of the question follows, unless it is the plain one and that name is not taken:
    the first release wrote every question under the short name. A bundle is such a folder too, but
    its claims name the files.
    """

    path: str
    memory: float | None = None  # For each check, in gigabytes.
    plain: bool = False  # Whether the checks use no compiled code.
    _visit: str = field(default_factory=token_hex)

    def place(self, graph: Graph, question: dict[str, Any]) -> str:
        """Where the answer to a question is, or is to go."""
        short = os.path.join(self.path, _stem(graph) + _SUFFIX)
        tag = hashlib.sha256(json.dumps(question, sort_keys=True).encode()).hexdigest()[:16]
        long = os.path.join(self.path, f"{_stem(graph)}-{tag}{_SUFFIX}")
        taken = _question_in(short)
        fits = taken == question or (taken is None and not question)
        return short if fits and not os.path.exists(long) else long

    def save(self, graph: Graph, certificate: Certificate) -> None:
        certificate.save(self.place(graph, _question_of(header_of(certificate))))

    def check(
        self, labelled_question: LabelledQuestion | None, time_limit: float | None, graph: Graph
    ) -> list[tuple[str, Outcome]]:
        """What the checker says of the answer to a question, or of all the graph's certificates."""
        bundled = _bundled(self).get(_index(graph), [])
        if labelled_question:
            question = stored(labelled_question.pose(graph))
            questions = [question, {**question, "count": True}]
            paths = [self.place(graph, each) for each in questions]
            paths += [path for path in bundled if _question_in(path) in questions]
        else:
            names = [_stem(graph) + _SUFFIX, *_long_names(self).get(_stem(graph), ())]
            paths = [*(os.path.join(self.path, name) for name in names), *bundled]
        sought = "this graph and question" if labelled_question else "this graph"
        missing = Rejected(f"the folder has no certificate for {sought}")
        # A file that a bundle names and lacks is an error.
        found = [path for path in paths if path in bundled or os.path.exists(path)]

        def verify(path: str) -> Verified:
            with Context(time_limit=time_limit, memory=memory_limit(self.memory)):
                return verify_with(graph, path, labelled_question, plain=self.plain)

        outcomes = [(path, attempt(verify, path)) for path in found]
        return outcomes or [(paths[0], missing)]


def _index(graph: Graph) -> int:
    return graph.origin.index if graph.origin else 0


def _stem(graph: Graph) -> str:
    return f"{_index(graph)}-{fingerprint(graph)}"


def _question_of(header: dict[str, Any]) -> dict[str, Any]:
    """A count does not replace a cycle, nor a cycle a count."""
    question: dict[str, Any] = header.get("question", {})
    return {**question, "count": True} if "count" in header else question


def _question_in(path: str) -> Any:
    """None if there is no readable certificate."""
    opener = gzip.open if path.endswith(".gz") else open
    damage = OSError, EOFError, zlib.error, ValueError, AttributeError, TypeError, RecursionError
    with suppress(*damage), opener(path, "rb") as stream:
        return _question_of(json.loads(stream.readline(4 * MAX_LINE)))
    return None


@functools.lru_cache(1)
def _long_names(folder: Folder) -> dict[str, list[str]]:
    """Listed once in each process, and again on a new visit."""
    names = defaultdict[str, list[str]](list)
    with os.scandir(folder.path) as entries:
        for name in sorted(entry.name for entry in entries if entry.name.count("-") == 2):
            names[name.rpartition("-")[0]] += [name] * name.endswith(_SUFFIX)
    return names


@functools.lru_cache(1)
def _bundled(folder: Folder) -> dict[int, list[str]]:
    """If the folder is a bundle, the certificates of each graph, by its place in the file."""
    paths = defaultdict[int, list[str]](list)
    # Any other folder has no such file, or one that is not a bundle's.
    with suppress(OSError, Rejected), open(os.path.join(folder.path, CLAIMS), "rb") as stream:
        for claim in read_claims(stream):
            paths[claim.graph].append(os.path.join(folder.path, claim.certificate))
    return paths
