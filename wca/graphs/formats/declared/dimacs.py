"""DIMACS: a `p` line, then `e` edges and `a` arcs, with vertices from 1."""

from __future__ import annotations

from array import array
from functools import partial

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.bulk import (
    BLOCK_LINES,
    TWO_NUMBERS,
    WEIGHTED,
    block_ends,
    condensed,
    is_block,
)
from wca.graphs.formats.common.draft import (
    Draft,
    Drafts,
    Options,
    attempt,
    new_ends,
    sections,
    vertex_from_1,
    with_both_ways,
)
from wca.graphs.formats.common.limits import check_edges, check_vertices, count_from
from wca.graphs.formats.common.source import Lines

_DIRECTED = {"arc", "arcs", "sp", "digraph"}
_PROBLEMS = {"edge", "edges", "col", "tw", "td", "hcp", "graph", *_DIRECTED}
_PLAIN = [kind + row for kind in ("e ", "a ", "") for row in (TWO_NUMBERS, WEIGHTED)]
_NO_KINDS = str.maketrans("ea", "  ")


def read(lines: Lines, options: Options) -> Drafts:
    content = (line for line in condensed(lines, *_PLAIN) if line[1].lstrip()[:1] not in "cC#%")
    for section in sections(content, lambda text: text.lstrip()[0] in "pP"):
        yield attempt(partial(_graph, section, options))


def _graph(lines: Lines, options: Options) -> Draft:
    start, text = next(lines)
    order, declared = _problem(text, start)
    directed = text.lower().split()[1] in _DIRECTED
    edges, arcs = new_ends(), new_ends()
    kinds = {"e": edges, "E": edges, "a": arcs, "A": arcs}
    number = start
    for number, text in lines:
        if is_block(text):
            (arcs if text[0] == "a" else edges).frombytes(
                block_ends(text.translate(_NO_KINDS), order, number)
            )
            number += BLOCK_LINES - 1
        else:
            _add_line(text, kinds, order, number)
        check_edges((len(edges) + len(arcs)) // 2, number)
    notes = _compare((len(edges) + len(arcs)) // 2, declared, bool(arcs), number)
    labels = range(1, order + 1)
    if directed and edges and options.directed is None:
        cause = "the 'p' line says arcs, but rows say edges; give --directed or --undirected"
        raise InputError(cause, line=start)
    if arcs or (directed and not edges):
        return Draft(labels, with_both_ways(arcs, edges), True, start, notes)
    return Draft(labels, np.asarray(edges), bool(options.directed), start, notes)


def _add_line(text: str, kinds: dict[str, array[int]], order: int, line: int) -> None:
    fields = text.split()
    if fields[0].isdecimal():
        fields.insert(0, "e")
    if fields[0] in kinds and 3 <= len(fields) <= 4:
        kinds[fields[0]].extend([vertex_from_1(field, order, line) for field in fields[1:3]])
        if len(fields) == 4:
            _check_weight(fields[3], line)
    elif fields[0] not in ("n", "N", "v", "V") or len(fields) < 3:  # Weights and coordinates.
        raise InputError(f"expected 'e U V' or 'a U V', found {excerpt(text)}", line=line)


def _problem(text: str, line: int) -> tuple[int, int]:
    fields = text.lower().split()
    if fields[0] != "p" or len(fields) not in (3, 4):
        raise InputError(f"expected 'p edge N M', found {excerpt(text)}", line=line)
    if len(fields) == 4 and fields[1] not in _PROBLEMS:
        raise InputError(f"'p {fields[1][:20]}' is not a graph; expected 'p edge N M'", line=line)
    order = count_from(fields[-2], "the vertex count", line)
    size = count_from(fields[-1], "the edge count", line)
    check_vertices(order, line)
    check_edges(size, line)
    return order, size


def _check_weight(text: str, line: int) -> None:
    try:
        float(text)
    except ValueError:
        raise InputError(f"the weight {excerpt(text)} is not a number", line=line) from None


def _compare(listed: int, declared: int, directed: bool, line: int) -> list[str]:
    counts = f"the 'p' line declares {declared} edges, but {listed} are listed"
    if listed == declared:
        return []
    if 2 * listed == declared and not directed:
        return [f"{counts}; taken to count each edge twice"]
    if listed < declared:
        raise InputError(f"the file is truncated: {counts}", line=line)
    return [f"{counts}; all were read"]
