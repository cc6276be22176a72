"""A checked certificate, on its way to another checker."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import IO, Any

from certify.answers.certificates import offered, unpacked
from certify.check.proved import Proved
from wca.base.context import pulse
from wca.base.files import PathLike
from wca.graphs.formats.common.source import located, open_binary, source_name
from wca.graphs.formats.tour import is_certificate
from wca.graphs.graph import Graph
from wca.graphs.report import file_name


@dataclass(frozen=True)
class Exhibit:
    """The file at `path` proves this about the graph. `name` is what the user calls that file."""

    graph: Graph
    proved: Proved
    path: PathLike
    name: str | None = None

    def lines(self) -> Iterator[bytes]:
        """The certificate's text."""
        with located(source_name(self.path)), open_binary(self.path) as stream:
            text: IO[bytes] = stream
            if self.proved.cycle and not is_certificate(stream.peek(16)):  # It lists the vertices.
                text = unpacked(offered(self.graph, self.proved.question, self.proved.cycle))
            for line in text:
                pulse()
                yield line

    def headers(self) -> Iterator[dict[str, Any]]:
        """The header of each of its parts, and of what follows a contraction."""
        has_several = self.proved.question.is_claim() or self.proved.kind == "contraction"
        lines = self.lines() if has_several else islice(self.lines(), 1)
        return filter(None, map(header_in, lines))


def header_in(line: bytes) -> dict[str, Any] | None:
    """No line of a checked certificate has a brace, except for its headers."""
    return dict(json.loads(line)) if b"{" in line else None


def provenance(graph: Graph) -> list[str]:
    """Lines for a comment, which tie the graph's numbered vertices to the user's file."""
    lines = [f"It was read from {file_name(graph)!a}."] if graph.origin else []
    labels = graph.labels
    if isinstance(labels, range) and labels.step == 1:
        if labels.start:
            lines.append(f"Its own labels start at {labels.start}, not at 0.")
    elif list(labels) != list(range(graph.order)):
        lines += (f"Vertex {v} has the label {label!a}." for v, label in enumerate(labels))
    return lines
