"""Which format a text is in: by its content, with the extension as a hint."""

from __future__ import annotations

import re
from itertools import chain

from wca.base.errors import InputError
from wca.graphs.formats.common import table
from wca.graphs.formats.common.draft import Draft, Options, attempt
from wca.graphs.formats.common.source import Line, Lines
from wca.graphs.formats.declared import facts, graph6, listg, tsplib
from wca.graphs.formats.guessed import adjlist, matrix

_NAUTY = re.compile(r"[:;&]?[?-~]+")
_PLANTRI = re.compile(r"\d{1,2} [a-~]*(?:,[a-~]*)+")
_DIMACS_PROBLEM = re.compile(r"p\s+(?:[a-z]+\s+\d+\s+\S+|(?:edges?|col)\b.*|(\d+\s+\d+))", re.I)
_DIMACS_LINK = re.compile(r"[ea]\s+\d+\s+\d+", re.I)
_COMMENTS = re.compile(r"/\*.*?(?:\*/|\Z)|^\s*(?://|#)[^\n]*", re.DOTALL | re.MULTILINE)
_OPENINGS = {
    "graphml": re.compile(r"<(?:\?xml|!--|!doctype|(?:\w+:)?(?:graphml|gexf|graph\s))", re.I),
    "json": re.compile(
        # A dict; a list of lists, dicts, pairs or arrows; a tuple of three pairs or more;
        # or any of these in a call, or after a name.
        r"""(?:```\w*\s*|\(\*.*?\*\)\s*|\w+\s*=\s*|(?:\w+\.)?(?:\w*(?:Graph|View)|array|[mM]atrix)[(\[]\s*){0,4}
        (?:\{\s*(?:["'{(]|[-\w]+\s*(?:[,:\[→↔\\\uf3d4\uf3d5]|<?->))|\[\s*(?:\(|\{\s*["']|\[[^]\n]*[,\n]|\[\d*\],)
        |\(\s*\((?:[^()]|\([^()]*\))*\)\s*,\s*\((?:[^()]|\([^()]*\))*\)\s*,\s*\()""",
        re.VERBOSE | re.DOTALL,
    ),
    "gml": re.compile(r'(?:\w+\s+(?:"[^"]*"|[\d.]+)\s+){0,9}graph\s*\[', re.I),
    "dot": re.compile(
        r'(?:strict\s+)?(?:di)?graph\b\s*(?:"[^"]*"\s*|[\w.]+\s*)?\{(?!\}\n\w+ \w)', re.I
    ),
}
_LIST = re.compile(r"[^\s:,;]+\s*:(?:\s|$)|\d+:\d+(?:[ ,]\d+)*$")


def detect(lines: Lines, hint: str | None) -> tuple[str | None, Lines]:
    """The format, or None for a table that does not say; and the lines again."""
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
    if _PLANTRI.fullmatch(head[-1][1].strip()):
        return "plantri", chain(head, lines)
    head, whole = table.look_ahead(chain(head, lines))
    return _judge(head, whole, hint), chain(head, lines)


def _is_nauty(line: str) -> bool:
    text = graph6.strip(line)
    if text != line.strip():
        return True
    return bool(_NAUTY.fullmatch(text)) and isinstance(
        attempt(lambda: graph6.decode(text, None)), Draft
    )


def _judge(head: list[Line], whole: bool, hint: str | None) -> str | None:
    texts = [text.strip()[:4096] for _, text in head if text.strip()]
    if texts[0].lower().startswith("%%matrixmarket"):
        return "matrixmarket"
    opening = _COMMENTS.sub("", "\n".join(texts[:200])[:20_000]).lstrip()
    for name, pattern in _OPENINGS.items():
        if pattern.match(opening):
            return name
    if facts.FACT.match(opening):
        return "facts"
    if adjlist.is_from_networkx(head):
        return "adjlist"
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
        if hint != "graph6" and whole and len(rows) > 1:
            _refuse_mere_words(head)
        return "graph6"
    if any(row.startswith(adjlist.ORDER + ":") for row in rows):
        return "adjlist"
    lists = [row for row in rows if not row.startswith(";")]
    if lists and _LIST.match(lists[0]) and 2 * sum(":" in row for row in lists) > len(lists):
        return "adjlist"
    if hint != "edgelist" and matrix.is_evident(head, whole):
        return "matrix"
    # Lists without colons are too like edges to be taken without a hint.
    if hint == "adjlist" or (hint == "graph6" and not re.search(r"[\s,]", rows[-1])):
        return hint
    return None


def _refuse_mere_words(lines: list[Line]) -> None:
    """Most words are made of graph6's characters, so that alone shows no damaged graph6 file."""
    if not any(_is_nauty(text) or text.startswith((":", "&")) for _, text in lines):
        first = next(number for number, text in lines if text.strip())
        cause = "its lines are single words, and none is a whole graph in graph6"
        raise InputError(f"no known format fits: {cause}; an edge needs two labels", line=first)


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
    tagged = [row[0] for row in rows if _DIMACS_LINK.fullmatch(row)]
    # Without its `p` line this is refused. In capitals it is more likely a table with a tag.
    return set(tagged) in ({"e"}, {"a"}) and len(tagged) > max(1, len(rows) - 2)
