"""Which format a text is in."""

from __future__ import annotations

import re

from wca.errors import InputError, excerpt
from wca.formats import graph6, tsplib
from wca.formats.source import Line

_NAUTY_LINE = re.compile(r"[:;&]?[?-~]+")
_DIMACS_PROBLEM = re.compile(r"\s*p\s+(\w+\s+)?\d+\s+\d+\s*", re.IGNORECASE)


def detect(head: list[Line], hint: str | None) -> str:
    texts = [text for _, text in head if text.strip()]
    if _NAUTY_LINE.fullmatch(graph6.strip(texts[0])) and texts[0].strip() != "c":
        return "graph6"
    if any(_DIMACS_PROBLEM.fullmatch(text) for text in texts):
        return "dimacs"
    if any(text.partition(":")[0].strip().upper() in tsplib.KEYWORDS for text in texts):
        return "tsplib"
    if hint:
        return hint
    raise InputError(f"cannot tell the format from {excerpt(texts[0])}; give --format", line=1)
