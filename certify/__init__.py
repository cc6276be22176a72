"""Decide whether a graph has a Hamilton cycle, and prove it.

The names in `__all__` are the public interface. The modules behind them are not.
"""

from typing import TYPE_CHECKING

from wca.lazy import exports

__all__ = [
    "Audit",
    "Certificate",
    "Claim",
    "CoverSearch",
    "Disagreement",
    "EngineError",
    "Rejected",
    "Result",
    "Undecided",
    "Verdict",
    "Verified",
    "audit",
    "decide",
    "find_in_cover",
    "is_hamiltonian",
    "verify",
]

if TYPE_CHECKING:
    from certify.auditing import Audit, audit
    from certify.certificates import Certificate
    from certify.check.basics import Rejected
    from certify.covering import CoverSearch, find_in_cover
    from certify.findings import Verdict
    from certify.pipeline import decide, is_hamiltonian
    from certify.race import EngineError
    from certify.result import Claim, Disagreement, Result, Undecided
    from certify.verifying import Verified, verify
else:
    __getattr__ = exports(
        __name__,
        {
            "auditing": ["Audit", "audit"],
            "certificates": ["Certificate"],
            "check.basics": ["Rejected"],
            "covering": ["CoverSearch", "find_in_cover"],
            "findings": ["Verdict"],
            "pipeline": ["decide", "is_hamiltonian"],
            "race": ["EngineError"],
            "result": ["Claim", "Disagreement", "Result", "Undecided"],
            "verifying": ["Verified", "verify"],
        },
    )


def __dir__() -> list[str]:
    return __all__
