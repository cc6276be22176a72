"""The checker's flat functions as kernels. Only a long check imports this file."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from certify.check import branches, joins, runs, subsets
from wca.jit.kernel import kernel

KERNELS: dict[Callable[..., Any], Callable[..., Any]] = {
    function: kernel(function)
    for function in (
        branches.begin,
        branches.follow,
        joins.count_matches,
        joins.match,
        joins.end_of_batch,
        joins.longest_ways,
        joins.list_paths,
        joins.join_groups,
        joins.shift_starts,
        runs.join_run,
        subsets.extend_paths,
    )
}
