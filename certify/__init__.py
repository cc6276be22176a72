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
    "Isomorphism",
    "Rejected",
    "Result",
    "Undecided",
    "Verdict",
    "Verified",
    "audit",
    "decide",
    "exact_closure",
    "find_in_cover",
    "is_hamiltonian",
    "isomorphism",
    "verify",
]

if TYPE_CHECKING:
    from certify.asking import decide, is_hamiltonian
    from certify.auditing import Audit, audit
    from certify.certificates import Certificate
    from certify.check.basics import Rejected
    from certify.covering import CoverSearch, find_in_cover
    from certify.exact import exact_closure
    from certify.findings import Verdict
    from certify.mapping import Isomorphism, isomorphism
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
            "exact": ["exact_closure"],
            "findings": ["Verdict"],
            "mapping": ["Isomorphism", "isomorphism"],
            "asking": ["decide", "is_hamiltonian"],
            "race": ["EngineError"],
            "result": ["Claim", "Disagreement", "Result", "Undecided"],
            "verifying": ["Verified", "verify"],
        },
    )


def __dir__() -> list[str]:
    return __all__
