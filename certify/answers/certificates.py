"""Certificates in memory, as the bytes of their file: what is checked is what is saved."""

from __future__ import annotations

import gzip
import io
import json
import os
import shutil
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import IO, Any, cast

from certify.check.certificate import FORMAT
from wca.base.files import PathLike, atomic_write
from wca.graphs.graph import Graph


@dataclass(frozen=True)
class Certificate:
    """The evidence for a verdict. `kind` is cycle, path, obstruction, elimination or lrat."""

    kind: str
    _packed: bytes = field(repr=False)

    def save(self, path: PathLike) -> None:
        """Write the file that `verify` reads; with gzip if the name ends in .gz."""
        with atomic_write(path) as stream:
            if os.fspath(path).endswith(".gz"):
                stream.write(self._packed)
            else:
                shutil.copyfileobj(unpacked(self), stream)


def compose(graph: Graph, kind: str, lines: Iterable[bytes] = (), **fields: Any) -> Certificate:
    """A certificate takes the earliest version that can hold it."""
    version = 2 if "question" in fields else 1
    header = {"format": FORMAT, "version": version, "graph": graph.identity(), "kind": kind}
    packed = io.BytesIO()
    with io.BufferedWriter(cast(Any, gzip.GzipFile(None, "wb", 1, packed, 0))) as stream:
        stream.write(json.dumps({**header, **fields}).encode() + b"\n")
        stream.writelines(lines)
    return Certificate(kind, packed.getvalue())


def restated(certificate: Certificate, graph: Graph, question: dict[str, Any]) -> Certificate:
    """The same argument, offered as the answer to a question about this graph."""
    lines = unpacked(certificate)
    header = json.loads(lines.readline())
    fields = {key: header[key] for key in header if key not in ("format", "version", "graph")}
    return compose(graph, lines=lines, question=question, **fields)


def joined(parts: list[Certificate]) -> Certificate:
    """One after another. gzip streams may simply be concatenated."""
    return Certificate(parts[0].kind, b"".join(part._packed for part in parts))


def header_of(certificate: Certificate) -> dict[str, Any]:
    return dict(json.loads(unpacked(certificate).readline()))


def unpacked(certificate: Certificate) -> IO[bytes]:
    return io.BufferedReader(cast(Any, gzip.GzipFile(fileobj=io.BytesIO(certificate._packed))))
