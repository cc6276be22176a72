"""Edge lists, CSV and TSV: two labels a row, perhaps with a title, a header and more columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from itertools import chain, islice

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.formats import table
from wca.graphs.formats.bulk import BLOCK_LINES
from wca.graphs.formats.draft import Draft, Drafts, Options, new_ends
from wca.graphs.formats.labels import INTEGER, Names, named_draft
from wca.graphs.formats.limits import MAX_EDGES, check_edges, check_vertices
from wca.graphs.formats.source import Lines
from wca.graphs.formats.table import Row

_ROLE = r"(?:node|vertex|id|name|label)?"
_TAIL = re.compile(
    rf"{_ROLE}(?:source|src|from|tail|start|origin){_ROLE}|(?:node|vertex|end)(?:1|a)"
)
_HEAD = re.compile(
    rf"{_ROLE}(?:target|dst|dest|destination|to|head|end){_ROLE}|(?:node|vertex|end)(?:2|b)"
)
_ARROWS = {"->": True, "-->": True, "→": True, "--": False, "-": False}
_LEADING = 3


def read(lines: Lines, options: Options) -> Drafts:
    comments: list[Row] = []
    rows = table.rows(lines, comments, blocks=True)
    leading = list(islice(rows, _LEADING))
    edges = _Edges(options)
    if options.header is not False:
        leading = edges.take_named_header(leading)
    if edges.has_header or options.header is False:
        edges.add(chain(leading, rows))
    else:
        # What the first rows are shows only against the others.
        edges.add(rows)
        edges.put_first(edges.drop_preamble(leading))
    edges.recover(comments)
    yield edges.draft()


def _ends(fields: list[str]) -> list[str]:
    return fields[:3:2] if len(fields) > 2 and fields[1] in _ARROWS else fields[:2]


def _keys(fields: list[str]) -> list[str]:
    return [re.sub(r"[\W_]", "", field.lower()) for field in fields]


class _Edges:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.names = Names()
        self.ends = new_ends()
        self.notes: list[str] = []
        self.columns = 0, 1
        self.type_column: int | None = None
        self.has_header = False
        self.order: int | None = None  # As a size line declares it.
        self.widths: Counter[int] = Counter()
        self.extras: set[str] = set()  # A sample of the other columns.
        self.alone: list[tuple[int, int]] = []
        self.kinds: set[bool] = set()  # Whether rows call themselves arcs.

    def take_named_header(self, leading: list[Row]) -> list[Row]:
        """A row that names a source and a target column, and whatever stands above it."""
        for at, (_, fields) in enumerate(leading):
            keys = _keys(fields)
            tails, heads = (
                [k for k, key in enumerate(keys) if role.fullmatch(key)] for role in (_TAIL, _HEAD)
            )
            if not (tails and heads):
                continue
            below = {field for _, later in leading[at + 1 :] for field in later}
            # In two columns, in order, the words could be labels: `drop_preamble` judges that.
            unusual = len(fields) > 2 or tails[0] > heads[0]
            if unusual and not below & {fields[tails[0]], fields[heads[0]]}:
                self.columns, self.has_header = (tails[0], heads[0]), True
                self.type_column = keys.index("type") if "type" in keys else None
                return leading[at + 1 :]
        return leading

    def add(self, rows: Iterable[Row]) -> None:
        names, append, plain = self.names, self.ends.append, 0
        simple = self.columns == (0, 1)
        for count, (line, fields) in enumerate(rows):
            if max(count, len(self.ends) // 2) >= MAX_EDGES:
                check_edges(MAX_EDGES + 1, line)
            if len(fields) == 2 and simple and fields[0]:
                append(names[fields[0]])
                append(names[fields[1]])
                plain += 1
            elif isinstance(fields, table.Block):
                self._add_block(line, fields)
            else:
                self._add_wide(line, fields)
        self.widths += Counter({2: plain})

    def _add_block(self, line: int, fields: list[str]) -> None:
        width = len(fields) // BLOCK_LINES
        if self.columns != (0, 1) or self.type_column is not None:
            for row in range(BLOCK_LINES):
                self._add_wide(line + row, fields[row * width : (row + 1) * width])
            return
        if width == 3:
            self.extras.update(fields[2 : 3 * max(100 - len(self.extras), 0) : 3])
            del fields[2::3]
        self.ends.frombytes(self.names.of_all(fields))
        self.widths[width] += BLOCK_LINES

    def _add_wide(self, line: int, fields: list[str]) -> None:
        if len(fields) == 1 and self.columns == (0, 1):
            self.alone.append((line, self.names[fields[0]]))
            return
        if len(fields) > 2 and fields[1] in _ARROWS:
            self.kinds.add(_ARROWS[fields[1]])
            fields = [fields[0], *fields[2:]]
        tail, head = self.columns
        if len(fields) <= max(tail, head) or not (fields[tail] and fields[head]):
            raise InputError("the row lacks one of the two ends of its edge", line=line)
        self.ends.append(self.names[fields[tail]])
        self.ends.append(self.names[fields[head]])
        self.widths[len(fields)] += 1
        if len(self.extras) < 100:
            self.extras.update(fields[2:100])
        if self.type_column is not None and self.type_column < len(fields):
            self.kinds.add(fields[self.type_column].lower() == "directed")

    def drop_preamble(self, leading: list[Row]) -> list[Row]:
        """Drop a title, a header and a size line from the first rows."""
        start = 0
        while start < len(leading) and self._is_preamble(
            leading[start][1], leading[start + 1 :], start
        ):
            start += 1
        return leading[start:]

    def _is_preamble(self, fields: list[str], later: list[Row], place: int) -> bool:
        labels = {field for _, row in later for field in _ends(row)}
        known = [field in labels or field in self.names for field in _ends(fields)]
        numeric = all(
            map(INTEGER.fullmatch, chain(self.names.labels, later[-1][1][:1] if later else ()))
        )
        told = bool(self.options.header) and place == 0
        row = excerpt(" ".join(fields))
        if len(fields) <= 2 and all(field.isdecimal() and len(field) < 19 for field in fields):
            return self._is_size_line(fields, later, all(known), told and numeric) or told
        if told or not (later or self.ends):
            return told
        keys = _keys(fields)
        named = len(keys) > 1 and bool(_TAIL.fullmatch(keys[0]) and _HEAD.fullmatch(keys[1]))
        if any(known) or _ends(fields) != fields[:2]:
            if named:
                self.notes.append(f"the row {row} was read as an edge; --header skips it")
            return False
        widths = set(self.widths) | {len(r) for _, r in later[-1:]}
        words = all(table.number(field) is None for field in fields[:1])
        weight_name = len(fields) > 2 and table.number(fields[2]) is None and self._weighted(later)
        if named or (words and (numeric or weight_name or len(fields) not in widths)):
            self.has_header = self.has_header or len(fields) in widths
            if not named:
                self.notes.append(f"the row {row} was skipped as a heading; --no-header keeps it")
            return True
        if words and place == 0:
            self.notes.append(
                f"the row {row} was read as an edge; if it is a header, give --header"
            )
        return False

    def _weighted(self, later: list[Row]) -> bool:
        extras = self.extras | {field for _, row in later[-1:] for field in row[2:]}
        return all(table.number(field) is not None for field in extras)

    def _is_size_line(self, fields: list[str], later: list[Row], known: bool, told: bool) -> bool:
        """A first row `N` or `N M` that fits the rest."""
        if self.order is not None:
            return False
        order, row = int(fields[0]), excerpt(" ".join(fields))
        labels = {*self.names.labels, *(field for _, other in later for field in _ends(other))}
        if not all(INTEGER.fullmatch(label) and 0 <= int(label) <= order for label in labels):
            return False
        if {"0", str(order)} <= labels or not (labels or fields[1:] == ["0"]):
            return False
        listed = len(self.ends) // 2 + len(later)
        if len(fields) == 2 and int(fields[1]) != listed:
            if told or (not known and len(labels) == order and int(fields[1]) > max(listed, order)):
                raise InputError(
                    f"the first row {row} declares {fields[1]} edges, but {listed} follow; "
                    "if the row is an edge, give --no-header"
                )
            if not known:
                self.notes.append(f"the first row {row} was read as an edge, not as a size line")
            return False
        if known and len(set(fields)) == 2 and not told:
            self.notes.append(
                f"the first row {row} was read as an edge; if it is 'N M', give --header"
            )
            return False
        check_vertices(order)
        self.order = order
        self.notes.append(f"the first row {row} was read as the graph's size; --no-header keeps it")
        return True

    def put_first(self, rows: list[Row]) -> None:
        before = len(self.ends)
        self.add(rows)
        self.ends = self.ends[before:] + self.ends[:before]

    def recover(self, comments: list[Row]) -> None:
        """A row that starts like a comment is an edge if its first label is used elsewhere."""
        while edges := [row for row in comments if row[1][0] in self.names]:
            comments = [row for row in comments if row[1][0] not in self.names]
            self.add(edges)
        for line, fields in [row for row in comments if row[1][1] in self.names][:1]:
            row = excerpt(" ".join(fields))
            self.notes.append(
                f"line {line}, {row}, was read as a comment; quote a label that starts so"
            )

    def draft(self) -> Draft:
        self._judge_columns()
        ends = np.asarray(self.ends)
        first_use = np.full(len(self.names.labels), len(ends), np.int64)
        np.minimum.at(first_use, ends, np.arange(len(ends)))
        for line, vertex in self.alone[-1:]:
            if first_use[vertex] < len(ends) and line > max(_LEADING, len(ends) // 2):
                raise InputError(
                    "the row has one end of an edge: is the file truncated?", line=line
                )
            self.notes.append("a row with one label was read as a vertex")
        if self.order is not None:
            start = 0 if "0" in self.names else 1
            for label in range(start, start + self.order):
                self.names[str(label)]
        elif not len(ends):
            raise InputError("the file holds no edge")
        labels = self.names.labels
        if self.order is None:
            order = np.argsort(first_use, kind="stable")
            labels, ends = (
                [labels[v] for v in order.tolist()],
                np.argsort(order).astype(np.int32)[ends],
            )
        if "" in self.names:
            raise InputError('a row has the empty label ""')
        unclosed = (label for label in labels if label[0] in "([" and label[-1] not in ")]")
        if stray := next(unclosed, None):
            raise InputError(
                f"{excerpt(stray)} is no label: write two labels a row, without brackets"
            )
        directed = self.kinds == {True} if self.options.directed is None else self.options.directed
        return named_draft(labels, ends, directed, None, self.notes)

    def _judge_columns(self) -> None:
        if len(self.kinds) > 1 and self.options.directed is None:
            raise InputError("the rows mix edges and arcs; give --directed or --undirected")
        widest = max(self.widths, default=2)
        if widest == 2 or self.has_header or self.options.format:
            return
        if (widest > 3 or len(self.widths) > 1) and all(
            field in self.names for field in self.extras
        ):
            raise InputError(
                "the rows could be edges with more columns, or lists of neighbours; "
                "give --format edgelist or --format adjlist"
            )
        if not self._weighted([]):
            raise InputError(
                "a row has more than two labels; quote labels that hold spaces, or give "
                "--format edgelist to ignore the other columns"
            )
        doubt = "; if rows list neighbours, give --format adjlist" * (
            self.extras <= self.names.keys()
        )
        self.notes.append(f"the columns after the second were ignored as weights{doubt}")
