"""Certificates in memory, as the bytes of their file: what is checked is what is saved."""

from __future__ import annotations

import gzip
import io
import json
import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain, groupby, islice
from typing import IO, Any, cast

from certify.check.certificate import FORMAT, KINDS
from certify.check.properties import PROPERTIES
from certify.check.question import Question, stored
from wca.base.files import PathLike, atomic_write
from wca.graphs.formats.common.limits import MAX_LINE
from wca.graphs.formats.common.source import located, open_binary
from wca.graphs.graph import Graph


@dataclass(frozen=True)
class Certificate:
    """The evidence for a verdict. docs/certificates.md explains each `kind`.

    Examples:
        >>> import certify, networkx as nx
        >>> certify.decide(nx.cycle_graph(5)).certificate.kind
        'cycle'
    """

    kind: str
    _packed: bytes = field(repr=False)

    def save(self, path: PathLike) -> None:
        """Write the file that `verify` reads; with gzip if the name ends in .gz."""
        with atomic_write(path) as stream:
            if os.fspath(path).endswith(".gz"):
                stream.write(self._packed)
            else:
                shutil.copyfileobj(unpacked(self), stream)


def compose(
    graph: Graph, kind: str, lines: Iterable[bytes] = (), *, version: int = 1, **fields: Any
) -> Certificate:
    """A certificate takes the earliest version that can hold it, but none before `version`."""
    by_keys = 3 if "count" in fields else 2 if "question" in fields else 1
    version = max(version, KINDS[kind][0], by_keys)
    fields = {"question": {}, **fields} if version > 1 else fields
    header = {"format": FORMAT, "version": version, "graph": graph.identity(), "kind": kind}
    first = json.dumps({**header, **fields}).encode() + b"\n"
    return Certificate(kind, _packed(chain([first], lines)))


def version_for(question: Question, is_part: bool) -> int:
    """The earliest version that can hold a question, as a whole or as a part of a family's."""
    fits_version_2 = is_part and len(question.without) == 1 and _is_bare(question)
    if question.each or question.add or (question.without and not fits_version_2):
        return 5
    return PROPERTIES[question.property].version if question.property else 2


def _is_bare(question: Question) -> bool:
    return question == Question(question.path, without=question.without)


def compose_counted(graph: Graph, kind: str, pieces: Iterable[bytes], **fields: Any) -> Certificate:
    """The same for pieces of text whose number of lines, `steps`, is known only at their end."""
    steps = 0

    def counted() -> Iterator[bytes]:
        nonlocal steps
        for piece in pieces:
            steps += piece.count(b"\n")
            yield piece

    body = Certificate(kind, _packed(counted()))
    return joined([compose(graph, kind, **fields, steps=steps), body])


def _packed(pieces: Iterable[bytes]) -> bytes:
    packed = io.BytesIO()
    with io.BufferedWriter(cast(Any, gzip.GzipFile(None, "wb", 1, packed, 0))) as stream:
        stream.writelines(pieces)
    return packed.getvalue()


def offered(
    graph: Graph, question: Question, walk: list[int], *, is_part: bool = False
) -> Certificate:
    """A cycle or path as the answer to a question, not yet checked."""
    kind = "path" if question.path else "cycle"
    version = version_for(question, is_part)
    return compose(graph, kind, version=version, question=stored(question), vertices=walk)


def restated(
    certificate: Certificate,
    graph: Graph,
    question: Question,
    count: int = 0,
    *,
    is_part: bool = False,
) -> Certificate:
    """The same argument, offered as the answer to a question about this graph; or as its count."""
    fields, lines = _argument(certificate)
    fields["version"] = max(fields["version"], version_for(question, is_part))
    return compose(graph, lines=lines, question=stored(question), **fields, **digits(count))


def digits(count: int) -> dict[str, Any]:
    """A certificate's key for a count. With none it is a refutation."""
    return {"count": str(Decimal(count))} if count else {}


def contracted(graph: Graph, steps: Sequence[Sequence[int]], rest: Certificate) -> Certificate:
    """These steps, then the refutation of what they leave."""
    fields, lines = _argument(rest)
    listed = (" ".join(map(str, step)).encode() + b"\n" for step in steps)
    version = fields.pop("version")
    body = chain(listed, [json.dumps(fields).encode() + b"\n"], lines)
    return compose(graph, "contraction", body, version=version, steps=len(steps))


def _argument(certificate: Certificate) -> tuple[dict[str, Any], IO[bytes]]:
    """Its version, its kind with that kind's keys, and its further lines."""
    lines = unpacked(certificate)
    header = json.loads(lines.readline())
    wanted = ("version", "kind", "count", *KINDS[header["kind"]][1])
    return {key: header[key] for key in header if key in wanted}, lines


def sets_of(certificate: Certificate) -> list[list[int]]:
    """The sets that a certificate contracts, or whose boundaries it weighs."""
    fields, lines = _argument(certificate)
    if fields["kind"] == "counting":
        return [cut[1] for cut in fields["cuts"]]
    sets: dict[int, list[int]] = {}
    for line in islice(lines, fields["steps"] if fields["kind"] == "contraction" else 0):
        step = list(map(int, line.split()))
        sets[step[0]] = [member for v in step for member in sets.pop(v, [v])]
    return [members for members in sets.values() if len(members) > 1]


def joined(entries: Sequence[Certificate | int]) -> Certificate:
    """One after another, with a line for each number. gzip streams may simply be concatenated."""
    pieces: list[bytes] = []
    for kind, run in groupby(entries, type):
        if kind is int:
            pieces.append(_packed(b"%d\n" % cast(int, number) for number in run))
        else:
            pieces += (cast(Certificate, part)._packed for part in run)
    return Certificate(cast(Certificate, entries[0]).kind, b"".join(pieces))


def header_of(certificate: Certificate) -> dict[str, Any]:
    return dict(json.loads(unpacked(certificate).readline()))


def unpacked(certificate: Certificate) -> IO[bytes]:
    return io.BufferedReader(cast(Any, gzip.GzipFile(fileobj=io.BytesIO(certificate._packed))))


def recorded_graph(path: str) -> object:
    """What a certificate's file says of its graph, unchecked. None if it is no such file."""
    try:
        if os.path.isfile(path):
            with located(path), open_binary(path) as stream:
                return json.loads(stream.readline(MAX_LINE))["graph"]
    except (ValueError, LookupError, TypeError, RecursionError):
        pass
    return None
