"""Which format a text is in: by its content, with the extension as a hint."""

from __future__ import annotations

import re
from itertools import chain

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.formats import adjlist, codes, facts, graph6, listg, matrix, table, tsplib
from wca.graphs.formats.draft import Draft, Options, attempt, is_symmetric
from wca.graphs.formats.source import Line, Lines

_NAUTY = re.compile(r"[:;&]?[?-~]+")
_DIMACS_PROBLEM = re.compile(r"p\s+(?:[a-z]+\s+\d+\s+\S+|(?:edges?|col)\b.*|(\d+\s+\d+))", re.I)
_DIMACS_LINK = re.compile(r"[ea]\s+\d+\s+\d+", re.I)
_COMMENTS = re.compile(r"/\*.*?(?:\*/|\Z)|^\s*(?://|#)[^\n]*", re.DOTALL | re.MULTILINE)
_OPENINGS = {
    "graphml": re.compile(r"<(?:\?xml|!--|!doctype|(?:\w+:)?(?:graphml|gexf|graph\s))", re.I),
    "json": re.compile(
        # A dict; a list of lists, pairs or arrows; or either in a call, or after a name.
        r"""(?:```\w*\s*|\(\*.*?\*\)\s*|\w+\s*=\s*|(?:\w+\.)?(?:\w*(?:Graph|View)|array|[mM]atrix)[(\[]\s*){0,4}
        (?:\{\s*(?:["'{(]|[-\w]+\s*(?:[,:\[→↔\\\uf3d4\uf3d5]|<?->))|\[\s*(?:\(|\[[^]\n]*[,\n]|\[\d*\],))""",
        re.VERBOSE | re.DOTALL,
    ),
    "gml": re.compile(r'(?:\w+\s+(?:"[^"]*"|[\d.]+)\s+){0,9}graph\s*\[', re.I),
    "dot": re.compile(
        r'(?:strict\s+)?(?:di)?graph\b\s*(?:"[^"]*"\s*|[\w.]+\s*)?\{(?!\}\n\w+ \w)', re.I
    ),
}
_LIST = re.compile(r"[^\s:,;]+\s*:(?:\s|$)|\d+:\d+(?:[ ,]\d+)*$")
_ALSO_EDGES = "it was read as an adjacency matrix; if its rows are edges, give --format edgelist"


def detect(lines: Lines, hint: str | None, notes: list[str]) -> tuple[str, Lines]:
    """The format, and the lines again."""
    head: list[Line] = []
    for line in lines:
        head.append(line)
        if line[1].strip():
            break
    else:
        raise InputError("the file is empty")
    # A pipe from nauty is answered at once, without waiting for more lines.
    if _is_nauty(head[-1][1]):
        return "graph6", chain(head, lines)
    if "," in head[-1][1] and codes.ASCII.fullmatch(head[-1][1].strip()):
        return "plantri", chain(head, lines)
    head, whole = table.look_ahead(chain(head, lines))
    return _judge(head, whole, hint, notes), chain(head, lines)


def _is_nauty(line: str) -> bool:
    text = graph6.strip(line)
    if text != line.strip():
        return True
    return bool(_NAUTY.fullmatch(text)) and isinstance(
        attempt(lambda: graph6.decode(text, None)), Draft
    )


def _judge(head: list[Line], whole: bool, hint: str | None, notes: list[str]) -> str:
    texts = [text.strip()[:4096] for _, text in head if text.strip()]
    if texts[0].lower().startswith("%%matrixmarket"):
        return "matrixmarket"
    opening = _COMMENTS.sub("", "\n".join(texts[:200])[:20_000]).lstrip()
    for name, pattern in _OPENINGS.items():
        if pattern.match(opening):
            return name
    if facts.FACT.match(opening):
        return "facts"
    rows = [text for text in texts if not table.is_comment(text)]
    if not rows:
        raise InputError("the file holds only comments")
    if listg.TITLE.match(rows[0]) or _is_quiet_listg(rows[0], head, whole):
        return "listg"
    if rows[0].lower().startswith(("*vertices", "*network")):
        return "pajek"
    if _is_dimacs(rows):
        return "dimacs"
    if (
        any(
            row.partition(":")[0].strip().upper() in tsplib.KEYWORDS - {"NAME", "COMMENT"}
            for row in rows[:30]
        )
        and not rows[0][0].isdigit()
    ):
        return "tsplib"
    if rows[0].partition(":")[0].strip().upper() in ("NAME", "COMMENT") and ":" in rows[0]:
        return "tsplib"
    nauty = [bool(_NAUTY.fullmatch(graph6.strip(row))) for row in rows]
    if 2 * sum(nauty) >= len(rows) + (len(rows) > 2) and not re.search(r"[\s,]", rows[-1]):
        return "graph6"
    if any(row.startswith(adjlist.ORDER + ":") for row in rows):
        return "adjlist"
    lists = [row for row in rows if not row.startswith(";")]
    if lists and _LIST.match(lists[0]) and 2 * sum(":" in row for row in lists) > len(lists):
        return "adjlist"
    return _judge_table(head, whole, hint, notes)


def _is_quiet_listg(first: str, head: list[Line], whole: bool) -> bool:
    """An order, then lists or bits. Below three vertices, bits look like anything."""
    if not listg.ORDER.fullmatch(first):
        return False
    if any(re.match(r"\s*\d+ :.*;|\s+\d+ : \d", text) for _, text in head[:8]):
        return True
    drafts = list(listg.read(iter(head), Options()))
    if not whole and isinstance(last := drafts[-1], InputError) and "truncated" in last.cause:
        return len(drafts) > 1 or int(first) > 3
    orders = [len(draft.labels) if isinstance(draft, Draft) else -1 for draft in drafts]
    return min(orders) >= 0 and max(orders) > 2


def _is_dimacs(rows: list[str]) -> bool:
    rows = [row for row in rows if row[0] not in "cC"]
    if rows and (problem := _DIMACS_PROBLEM.fullmatch(rows[0])):
        # "p 3 1" could be an edge with a weight; the next row tells.
        return len(rows) == 1 or bool(re.match(r"[eanv]\s+\d|\d" if problem else "", rows[1], re.I))
    tagged = [row[0].lower() for row in rows if _DIMACS_LINK.fullmatch(row)]
    return len(set(tagged)) == 1 and len(tagged) > max(1, len(rows) - 2)


def _judge_table(head: list[Line], whole: bool, hint: str | None, notes: list[str]) -> str:
    rows = [fields for _, fields in matrix.split(iter(head))]
    body = rows[2:] or rows[-1:]
    width = max(map(len, body), default=0)
    values = [[table.number(field) for field in fields[:64]] for fields in body]
    binary = all(value in (0, 1) for row in values for value in row[1:])
    if hint == "adjlist" and not (binary and width > 3):
        return hint
    if binary and (
        width > 3 or (width == 3 and all(set(row) <= matrix.BINARY for row in rows[-2:]))
    ):
        if width == 3 and not all(
            set(row) <= matrix.BINARY or None in map(table.number, row) or len(row) < 3
            for row in rows
        ):
            return "edgelist"
        if width > 3 or hint != "edgelist":
            notes += [_ALSO_EDGES] * (width == 3 and hint != "matrix")
            return "matrix"
    if hint != "edgelist" and width > 1 and whole and _is_one_matrix(head, width, binary):
        notes += [_ALSO_EDGES] * (hint != "matrix" and (width < 4 or not binary))
        return "matrix"
    if (
        width > 30
        and not whole
        and all(len(row) == width for row in body)
        and any(0 in row[1:] for row in values)
    ):
        return "matrix"
    if hint and not (width > 1 and len(rows) > 1 and hint != "matrix"):
        return hint
    if width < 2 and not any(len(row) > 1 for row in rows):
        number, text = next(
            line for line in head if line[1].strip() and not table.is_comment(line[1])
        )
        raise InputError(f"cannot tell the format from {excerpt(text)}; give --format", line=number)
    return "edgelist"


def _is_one_matrix(head: list[Line], width: int, binary: bool) -> bool:
    """Square, with an empty diagonal; and if it is narrow enough for edges, symmetric."""
    drafts = list(matrix.read(iter(head), Options(directed=True)))
    if len(drafts) != 1 or not isinstance(draft := drafts[0], Draft):
        return False
    arcs = np.asarray(draft.ends).reshape(-1, 2)
    if width == 2:
        return (
            binary
            and draft.labels == range(2)
            and all(set(row) <= matrix.BINARY for _, row in list(matrix.split(iter(head)))[-2:])
        )
    return bool((arcs[:, 0] != arcs[:, 1]).all()) and (
        width > 3 or (is_symmetric(arcs) and len(draft.labels) > 1)
    )
