"""Lead from the name of a command's flag to the keyword that does its job in Python."""

from __future__ import annotations

import difflib
import functools
import inspect
from collections.abc import Callable, Collection, Iterable
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

# For each flag: the keyword, and how to write it.
_KEYWORDS = {
    "no_wca": ("use_wca", "use_wca=False"),
    "wca": ("use_wca", "use_wca="),
    "witnesses": ("no_witnesses", "no_witnesses=True"),
    "no_check": ("check", "check=False"),
    "from": ("start", "start="),
    "from_": ("start", "start="),
    "to": ("end", "end="),
    "no_header": ("header", "header=False"),
    "undirected": ("directed", "directed=False"),
    "timeout": ("time_limit", "time_limit="),
}
_ELSEWHERE = {
    "certificate": "result.certificate.save(path)",
    "json": "result.to_json()",
    "plot": "result.plot()",
    "limit": "itertools.islice(certify.cycles(graph), limit)",
    "list": "certify.cycles(graph)",
    "exact": "certify.exact_closure(closure)",
    "explain": "certify.replay(wca.close(graph, record=True)).explain()",
    "directed": "wca.as_graph(graph, directed=True)",
    "undirected": "wca.as_graph(graph, directed=False)",
}


def check_keywords(function: str, given: Iterable[str], known: Collection[str]) -> None:
    """Raise Python's own `TypeError` for an unknown keyword, with advice added."""
    for name in given:
        if name in known:
            continue
        keyword, advice = _KEYWORDS.get(name, ("", ""))
        if keyword not in known:
            similar = difflib.get_close_matches(name, known, 1)
            advice = _ELSEWHERE.get(name) or "".join(f"{each}=" for each in similar)
        error = f"{function}() got an unexpected keyword argument {name!r}"
        raise TypeError(f"{error}; use {advice}" if advice else error)


def with_keyword_advice(function: Callable[P, T]) -> Callable[P, T]:
    known = inspect.signature(function).parameters

    @functools.wraps(function)
    def advised(*arguments: P.args, **keywords: P.kwargs) -> T:
        check_keywords(function.__name__, keywords, known)
        return function(*arguments, **keywords)

    return advised
