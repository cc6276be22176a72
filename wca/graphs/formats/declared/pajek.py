"""Pajek networks. networkx loses neighbours in lists, and directions in mixed files."""

from __future__ import annotations

import re
from functools import partial

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common import table
from wca.graphs.formats.common.draft import (
    Draft,
    Drafts,
    Options,
    attempt,
    is_symmetric,
    sections,
    vertex_from_1,
)
from wca.graphs.formats.common.labels import Builder
from wca.graphs.formats.common.limits import check_vertices, count_from
from wca.graphs.formats.common.source import Lines
from wca.graphs.places import as_point

_VERTEX = re.compile(r'\s*\S+\s*(?:"([^"]*)"|(\S+))?')
_LINKS = {"*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix"}


def read(lines: Lines, options: Options) -> Drafts:
    content = (line for line in lines if line[1].lstrip()[:1] not in "%#")
    for section in sections(
        _without_extras(content), lambda text: text.lstrip().lower().startswith("*vertices")
    ):
        yield attempt(partial(_network, section))


def _without_extras(lines: Lines) -> Lines:
    """A project file also holds partitions and vectors, each with a *Vertices line of its own."""
    skipping = False
    for line in lines:
        word = line[1].split(None, 1)[0].lower()
        if word in ("*network", "*partition", "*vector", "*permutation", "*cluster"):
            skipping = word != "*network"
        elif not skipping:
            yield line


def _network(lines: Lines) -> Draft:
    start, text = next(lines)
    fields = text.lower().split()
    if fields[0] != "*vertices" or len(fields) not in (2, 3):
        raise InputError(f"expected '*Vertices N', found {excerpt(text)}", line=start)
    order = count_from(fields[1], "the vertex count", start)
    check_vertices(order, start)
    # In a two-mode network, a matrix has the first mode's rows and the second's columns.
    first = count_from(fields[2], "the size of the first mode", start) if fields[2:] else 0
    if first > order:
        raise InputError("the first mode has more vertices than the network", line=start)
    rows, columns = first or order, order - first
    built, names = Builder(start), [str(v + 1) for v in range(order)]
    section, seen, row, line = "*vertices", set(), 0, start
    for line, text in lines:
        fields = text.split()
        if fields[0].startswith("*"):
            if (section := fields[0].lower()) not in _LINKS:
                raise InputError(f"unknown section {excerpt(fields[0])}", line=line)
            seen.add(section)
        elif section == "*matrix":
            entries = [table.number(field) for field in fields]
            if len(entries) != columns or None in entries or row >= rows:
                raise InputError(f"expected {rows} rows of {columns} numbers", line=line)
            for v in (v for v, entry in enumerate(entries) if entry):
                built.link(row, first + v, not first)
            row += 1
        elif section == "*vertices":
            match = _VERTEX.match(text)
            vertex = vertex_from_1(fields[0], order, line)
            names[vertex] = match[match.lastindex] if match and match.lastindex else fields[0]
            built.points[vertex] = match and as_point(text[match.end() :].split()[:2])
        elif len(fields) < 2 and not section.endswith("list"):
            raise InputError("the row lacks one of the two ends of its edge", line=line)
        else:
            u, *heads = (
                vertex_from_1(f, order, line)
                for f in (fields if section.endswith("list") else fields[:2])
            )
            for v in heads:
                built.link(u, v, section.startswith("*arcs"))
    if not seen or ("*matrix" in seen and row < rows):
        raise InputError("the file is truncated: its edges are missing", line=line)
    if len({built.names[name] for name in names}) < order:
        built.notes.append("two vertices share a label, so all go by their numbers")
        built.names.labels = [str(v + 1) for v in range(order)]
    if seen == {"*matrix"} and is_symmetric(built.arcs):
        built.edges.extend(
            k
            for u, v in zip(built.arcs[::2], built.arcs[1::2], strict=True)
            if u <= v
            for k in (u, v)
        )
        del built.arcs[:]
    return built.draft(seen <= {"*arcs", "*arcslist"})
