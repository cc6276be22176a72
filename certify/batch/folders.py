"""Check the certificates that a batch left in a folder."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

from certify.answers.questions import Wish
from certify.batch.items import certificate_name
from certify.check.basics import Rejected
from certify.pipeline.verify import Verified, verify_with
from wca.graphs.graph import Graph


def attempt(check: Callable[..., Verified], *arguments: Any) -> Verified | Rejected:
    try:
        return check(*arguments)
    except Rejected as error:
        return error


def check_in_folder(
    folder: str, wish: Wish | None, graph: Graph
) -> tuple[str, Verified | Rejected]:
    """The certificate's path, and what the checker says."""
    path = os.path.join(folder, certificate_name(graph))
    if not os.path.exists(path):
        return path, Rejected("the folder has no certificate for this graph")
    return path, attempt(verify_with, graph, path, wish)
