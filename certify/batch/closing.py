"""The WCA on one graph of many, in a form that can come back from another process."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from wca.closure import Closure, close
from wca.errors import InputError
from wca.graph import Graph

Closed = tuple[Graph | InputError, Closure | InputError]


def close_item(item: Graph | InputError, **options: Any) -> Closed:
    if isinstance(item, InputError):
        return item, item
    try:
        return item, replace(close(item, **options), exclusions=None)
    except InputError as error:
        return item, error
