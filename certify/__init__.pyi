from .asking import decide as decide, is_hamiltonian as is_hamiltonian
from .auditing import Audit as Audit, audit as audit
from .certificates import Certificate as Certificate
from .check.basics import Rejected as Rejected
from .covering import CoverSearch as CoverSearch, find_in_cover as find_in_cover
from .exact import exact_closure as exact_closure
from .findings import Verdict as Verdict
from .mapping import Isomorphism as Isomorphism, isomorphism as isomorphism
from .race import EngineError as EngineError
from .result import (
    Claim as Claim,
    Disagreement as Disagreement,
    Result as Result,
    Undecided as Undecided,
)
from .verifying import Verified as Verified, verify as verify
