"""Decide whether a graph has a Hamilton cycle, and prove it.

The names in `__all__` are the public interface. The modules behind them are not.
"""

from typing import TYPE_CHECKING

from wca.lazy import exports

__all__ = [
    "Claim",
    "CoverSearch",
    "Disagreement",
    "EngineError",
    "Result",
    "Undecided",
    "Verdict",
    "decide",
    "find_in_cover",
    "is_hamiltonian",
]

if TYPE_CHECKING:
    from certify.covering import CoverSearch, find_in_cover
    from certify.findings import Verdict
    from certify.pipeline import decide, is_hamiltonian
    from certify.race import EngineError
    from certify.result import Claim, Disagreement, Result, Undecided
else:
    __getattr__ = exports(
        __name__,
        {
            "covering": ["CoverSearch", "find_in_cover"],
            "findings": ["Verdict"],
            "pipeline": ["decide", "is_hamiltonian"],
            "race": ["EngineError"],
            "result": ["Claim", "Disagreement", "Result", "Undecided"],
        },
    )


def __dir__() -> list[str]:
    return __all__
