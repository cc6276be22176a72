"""TSPLIB's Hamilton cycle problems (.hcp) and explicit matrices, with vertices from 1."""

from __future__ import annotations

import re
from array import array
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.bulk import TWO_NUMBERS, block_ends, condensed, is_block
from wca.graphs.formats.common.draft import Draft, Drafts, Options, attempt, new_ends, vertex_from_1
from wca.graphs.formats.common.limits import (
    MAX_EDGES,
    check_edges,
    check_matrix,
    check_vertices,
    count_from,
)
from wca.graphs.formats.common.source import Lines
from wca.graphs.formats.declared import costs

_KEYWORD = re.compile(r"\s*([A-Za-z_]+)\s*:?\s*(.*?)\s*$")
_SPECIFICATION = {"NAME", "COMMENT", "TYPE", "DIMENSION", "EDGE_DATA_FORMAT"}
_DRAWING = {"NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"}
_HARMLESS = {"NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "EDGE_WEIGHT_TYPE"}
_ONLY = "only HCP files and explicit matrices hold a graph"
KEYWORDS = _SPECIFICATION | {"EDGE_DATA_SECTION"}


@dataclass
class _Problem:
    """One problem, fed a line at a time."""

    start: int
    order: int | None = None
    adjacency: bool = False
    section: str | None = None
    has_edges: bool = False
    ended: bool = False  # By -1 or EOF.
    tail: int | None = None  # The vertex whose edge, or list, is open.
    ends: array[int] = field(default_factory=new_ends)
    fixed: list[int] = field(default_factory=list)
    last: int = 0
    error: InputError | None = None
    kind: str = "HCP"
    kind_line: int = 0
    layout: str = "FULL_MATRIX"
    costs: array[float] | None = None

    def keyword(self, key: str, value: str) -> None:
        self._close_section()
        if key == "TYPE":
            self.kind_line = self.last
            self.kind = "".join(value.upper().split()[:1])
            if self.kind not in ("HCP", "TSP", "ATSP"):
                raise InputError(f"TYPE is {excerpt(value)}; {_ONLY}")
        elif key == "EDGE_WEIGHT_TYPE" and self.kind != "HCP" and value.upper() != "EXPLICIT":
            raise InputError(f"EDGE_WEIGHT_TYPE is {excerpt(value)}; {_ONLY}")
        elif key == "EDGE_WEIGHT_FORMAT":
            self.layout = value.upper()
        elif key == "EDGE_WEIGHT_SECTION":
            if self.order is None:
                raise InputError("EDGE_WEIGHT_SECTION comes before DIMENSION")
            check_matrix(self.order)
            self.section, self.costs = key, array("d")
            self.numbers(value.split())
        elif key == "DIMENSION":
            self.order = count_from(value, "DIMENSION", None)
            check_vertices(self.order)
        elif key == "EDGE_DATA_FORMAT":
            if value.upper() not in ("EDGE_LIST", "ADJ_LIST"):
                raise InputError(f"EDGE_DATA_FORMAT {excerpt(value)} is not EDGE_LIST or ADJ_LIST")
            self.adjacency = value.upper() == "ADJ_LIST"
        elif key in ("FIXED_EDGES", "FIXED_EDGES_SECTION"):
            if self.order is None:
                raise InputError(f"{key} comes before DIMENSION")
            self.section = "FIXED_EDGES"
            self.numbers(value.split())
        elif key == "EDGE_DATA_SECTION":
            if self.order is None:
                raise InputError("EDGE_DATA_SECTION comes before DIMENSION")
            self.section, self.has_edges = key, True
            if value:
                self.numbers(value.split())
        elif key in _DRAWING:
            self.section = key
        elif key == "EOF":
            self.ended = True
        elif key not in _SPECIFICATION | _HARMLESS:
            raise InputError(f"unknown TSPLIB keyword {excerpt(key)}")

    def numbers(self, fields: list[str]) -> None:
        if self.section in _DRAWING or (self.section is None and fields == ["-1"]):
            return
        if self.section == "EDGE_WEIGHT_SECTION" and self.costs is not None:
            self.costs.extend(costs.numbers(fields))
            check_edges(len(self.costs) // 2)
            return
        if len(self.ends) > 2 * MAX_EDGES:
            check_edges(len(self.ends) // 2)
        for text in fields:
            if self.section is None:
                raise InputError(f"{excerpt(text)} stands outside EDGE_DATA_SECTION")
            if self.section == "FIXED_EDGES":
                self._fix(text)
            elif text != "-1":
                vertex = vertex_from_1(text, self.order or 0, self.last)
                if self.tail is None:
                    self.tail = vertex
                else:
                    self.ends.append(self.tail)
                    self.ends.append(vertex)
                    self.tail = self.tail if self.adjacency else None
            elif self.adjacency and self.tail is not None:
                self.tail = None
            else:
                self._close_section()
                self.ended = True
        if self.tail is not None and not self.adjacency and len(fields) > 1:
            raise InputError("an edge has two ends, but this line has an odd count of numbers")

    def block(self, text: str) -> None:
        if self.section == "EDGE_DATA_SECTION" and self.tail is None and not self.adjacency:
            self.ends.frombytes(block_ends(text, self.order or 0, self.last))
            self.last += text.count("\n") - 1
            check_edges(len(self.ends) // 2)
        else:
            for number, row in enumerate(text.splitlines(), self.last):
                self.last = number
                self.numbers(row.split())

    def finish(self, options: Options) -> Draft | InputError:
        if self.error:
            return self.error
        if self.order is not None and self.costs is not None:
            return attempt(partial(self._from_costs, self.order, self.costs, options))
        if self.kind != "HCP":
            return InputError(f"TYPE is {self.kind!r}; {_ONLY}", line=self.kind_line)
        if self.order is None or not self.has_edges:
            return InputError("the file is truncated: it has no EDGE_DATA_SECTION", line=self.last)
        notes = []
        if not self.ended:
            # Lost edges turn a yes into a no, so a file that looks cut short is refused.
            degrees = np.bincount(np.asarray(self.ends), minlength=self.order)
            if self.tail is not None or (degrees < 2).any():
                cause = "the file seems truncated; if it is whole, end it with a line 'EOF'"
                return InputError(cause, line=self.last)
            notes.append("the file ends without -1 or EOF; make sure that it is whole")
        labels = range(1, self.order + 1)
        if self.section == "FIXED_EDGES":
            return InputError("the file is truncated inside its fixed edges", line=self.last)
        required = tuple(zip(self.fixed[::2], self.fixed[1::2], strict=True))
        if any(u == v for u, v in required):
            return InputError("a fixed edge is a loop, which no cycle can use", line=self.start)
        if required:
            notes.append(f"the file fixes {len(required):,} edge(s), which the answer must use")
        # A fixed edge is an edge, whether or not the file lists it twice.
        ends = np.asarray(self.ends).reshape(-1, 2)
        extra = np.array(required, np.int32).reshape(-1, 2)
        listed = [ends] if options.directed else [ends, ends[:, ::-1]]
        keys = np.concatenate(listed) @ [self.order, 1] if required else []
        ends = np.concatenate([ends, extra[~np.isin(extra @ [self.order, 1], keys)]])
        return Draft(labels, ends, bool(options.directed), self.start, notes, required=required)

    def _from_costs(self, order: int, values: array[float], options: Options) -> Draft:
        if self.has_edges or self.fixed:
            raise InputError("a matrix of costs cannot come with listed edges", line=self.start)
        return costs.draft(np.asarray(values), order, self.layout, options, self.start)

    def _fix(self, text: str) -> None:
        if text == "-1":
            self._close_section()
        else:
            check_edges(len(self.fixed) // 2)
            self.fixed.append(vertex_from_1(text, self.order or 0, self.last))

    def _close_section(self) -> None:
        if len(self.fixed) % 2 or (self.tail is not None and not self.adjacency):
            raise InputError("the last edge has only one end")
        self.section = self.tail = None


def read(lines: Lines, options: Options) -> Drafts:
    problem: _Problem | None = None
    past_header = False
    for number, line in condensed(lines, TWO_NUMBERS):
        fields = line.split(None, 1 if is_block(line) else -1)
        if not fields or fields[0].startswith("#"):
            continue
        is_word = fields[0][0].isalpha() and fields[0].lower() != "inf"
        keyword = _KEYWORD.match(line[:4096]) if is_word else None
        key = keyword[1].upper() if keyword else ""
        if problem and past_header and key in _SPECIFICATION - {"COMMENT"}:
            yield problem.finish(options)
            problem = None
        if problem is None:
            if key == "EOF":
                continue
            problem, past_header = _Problem(number), False
        past_header = past_header or key.endswith("_SECTION")
        problem.last = number
        try:
            if problem.error:
                pass
            elif keyword:
                problem.keyword(key, keyword[2])
            elif is_block(line):
                problem.block(line)
            else:
                problem.numbers(fields)
        except InputError as error:
            problem.error = InputError(error.cause, line=error.line or problem.last)
        if key == "EOF":
            yield problem.finish(options)
            problem = None
    if problem:
        yield problem.finish(options)
