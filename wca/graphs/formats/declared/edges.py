"""An edge list under a line that declares it, so that nothing has to be guessed.

`convert` writes that line where the bare rows would be refused, or read as another graph.
"""

from __future__ import annotations

import re

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.draft import Drafts, Options
from wca.graphs.formats.common.labels import Builder
from wca.graphs.formats.common.source import Lines

# By whether it is a digraph. Other programs take the line for a comment.
DECLARATIONS = {False: "# wca-certify edge list", True: "# wca-certify arc list"}
_LABEL = r'("[^"]+"|[^\s"#]+)'
_ROW = re.compile(rf"\s*{_LABEL}(?:\s+(?:(->)\s+)?{_LABEL})?\s*")


def is_declaration(text: str) -> bool:
    return text.strip() in DECLARATIONS.values()


def read(lines: Lines, options: Options) -> Drafts:
    """Each declaration opens a graph. A row is a vertex, `u v` or `u -> v`."""
    built, has_arcs = None, False
    for number, text in lines:
        if is_declaration(text):
            if built:
                yield built.draft(has_arcs or bool(options.directed))
            built, has_arcs = Builder(number), text.strip() == DECLARATIONS[True]
        elif text.strip() and not text.lstrip().startswith("#"):
            row = _ROW.fullmatch(text)
            if not (built and row) or (row[3] and bool(row[2]) != has_arcs):
                link = "u -> v" if has_arcs else "u v"
                raise InputError(
                    f"expected '{link}' or a vertex, found {excerpt(text)}", line=number
                )
            ends = [built.names[word.strip('"')] for word in (row[1], row[3]) if word]
            if len(ends) == 2:
                built.link(ends[0], ends[1], has_arcs or bool(options.directed))
    if built:
        yield built.draft(has_arcs or bool(options.directed))
