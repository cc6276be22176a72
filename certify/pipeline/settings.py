"""The options of `decide`."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any

from certify.answers.questions import LabelledQuestion
from certify.solvers.registry import SOLVERS, check_solver
from wca.base.context import check_jobs, check_time_limit
from wca.base.errors import InputError
from wca.closure.run import check_depth
from wca.model.tweaks import check_tweak


class _Usual(float):
    """A default, which can be told from the same number given by the user."""


USUAL_WCA_TIME: float = _Usual(10)


@dataclass(frozen=True, kw_only=True)
class Settings:
    labelled_question: LabelledQuestion = field(default_factory=LabelledQuestion)
    time_limit: float | None = None
    use_wca: bool = True
    wca_first: bool = False
    wca_time: float = USUAL_WCA_TIME
    depth: int = 2
    anchor: Hashable | None = None
    tweak: str | None = None
    solver: str = "auto"
    jobs: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        check_solver(self.solver, "auto", "all")
        check_time_limit(self.wca_time)
        check_time_limit(self.time_limit)
        check_depth(self.depth)
        check_jobs(self.jobs)
        check_tweak(self.tweak)
        if not isinstance(self.seed, Integral) or self.seed < 0:
            raise InputError("the seed must be a whole number, at least 0")
        if self.wca_first and not self.use_wca:
            raise InputError("the WCA cannot both come first and be turned off")

    def changed(self) -> dict[str, Any]:
        """The options that can change a result and are not at their defaults."""
        usual = vars(Settings()) | {
            key: getattr(self, key) for key in ("labelled_question", "jobs")
        }
        if self.wca_first and self.has_wca_time:  # Its default is then not 10 s.
            usual["wca_time"] = None
        own = {key: value for key, value in vars(self).items() if value != usual[key]}
        return own | self.labelled_question.changed()

    def alone(self, time_limit: float | None) -> Settings:
        """These settings for a worker of a batch, which has one core and may get a shorter limit.

        A WCA that comes first keeps the seconds that follow from the user's own limit.
        """
        return replace(self, jobs=1, time_limit=time_limit, wca_time=self.wca_seconds)

    @property
    def has_wca_time(self) -> bool:
        """Whether the user chose the WCA's time."""
        return not isinstance(self.wca_time, _Usual)

    @property
    def wca_seconds(self) -> float:
        """The most time that the WCA gets."""
        if self.has_wca_time or not self.wca_first:
            return self.wca_time
        return math.inf if self.time_limit is None else self.time_limit / 2

    @property
    def must_answer(self) -> tuple[str, ...]:
        """The solvers whose answer is awaited, even once the verdict is known."""
        if self.solver == "auto":
            return ("pysat",) if self.use_wca else ()
        return SOLVERS if self.solver == "all" else (self.solver,)

    @property
    def patience(self) -> float:
        """For how many seconds they are awaited. The more the user asked for them, the longer."""
        if self.wca_first or self.solver == "all":
            return 30.0
        return 2.0 if self.solver == "auto" else 10.0
