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

from certify.check.certificate import FORMAT, VERSION
from wca.files import PathLike, atomic_write
from wca.graph import Graph


@dataclass(frozen=True)
class Certificate:
    """The evidence for a verdict. `kind` is "cycle", "obstruction", "elimination" or "lrat"."""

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
    header = {"format": FORMAT, "version": VERSION, "graph": graph.identity(), "kind": kind}
    packed = io.BytesIO()
    with io.BufferedWriter(cast(Any, gzip.GzipFile(None, "wb", 1, packed, 0))) as stream:
        stream.write(json.dumps({**header, **fields}).encode() + b"\n")
        stream.writelines(lines)
    return Certificate(kind, packed.getvalue())


def unpacked(certificate: Certificate) -> IO[bytes]:
    return io.BufferedReader(cast(Any, gzip.GzipFile(fileobj=io.BytesIO(certificate._packed))))
