from .answers.certificates import Certificate as Certificate
from .answers.findings import Verdict as Verdict
from .answers.result import (
    Claim as Claim,
    Disagreement as Disagreement,
    Result as Result,
)
from .answers.undecided import Undecided as Undecided
from .asking.decide import decide as decide, is_hamiltonian as is_hamiltonian
from .batch.many import decide_many as decide_many
from .check.basics import Rejected as Rejected
from .counts.counting import Count as Count, count as count
from .counts.listing import cycles as cycles
from .exclusions.audit import Audit as Audit, audit as audit
from .exclusions.cover import CoverSearch as CoverSearch, find_in_cover as find_in_cover
from .exclusions.encoding import Encoding as Encoding, encode as encode
from .exclusions.exact import exact_closure as exact_closure
from .exclusions.isomorphism import Isomorphism as Isomorphism, isomorphism as isomorphism
from .exclusions.replay import Replayed as Replayed, replay as replay
from .runtime.race import EngineError as EngineError
from .verifying.verify import Verified as Verified, verify as verify

__version__: str
