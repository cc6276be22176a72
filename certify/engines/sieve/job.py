"""What the kernel is asked about each record, as numbers."""

from __future__ import annotations

import functools
from typing import NamedTuple

from certify.check.family import asks_for_paths, families_of
from certify.check.properties import ADD, DELETE, ENDS, FORBID, PROPERTIES, REQUIRE, VERTICES
from certify.check.question import Question
from certify.engines.sieve.lines import graph6_table
from certify.engines.sieve.memory import STEPS
from wca.base.ranges import UNBOUNDED, Range
from wca.jit.arrays import Matrices
from wca.jit.kernel import routine

# A record's verdict is NO, YES, or OPEN if it is left to the general pipeline; or one of these.
WRONG = 3  # The checker refused the search's answer.
WIDE = 4  # It is still to do, perhaps with wider rows.
# What a job needs to know about the graph itself, in its field `itself`.
HAS_A_CYCLE = 0  # That is the whole question.
HAS_SO_MANY = 1  # The question is whether its number of cycles is in the range.
DOES_NOT_MATTER = 2  # Only the family's members are asked.
MUST_HAVE_NONE = 3  # The members are asked only if it has no cycle; else the verdict is NO.
ONE_SUFFICES = 4  # A cycle of its own would answer every member.
NOTHING = -1  # As a family's members and demand: it has one member, which demands nothing.
_BRANCHES_A_SECOND = 10_000_000
_table = functools.cache(graph6_table)


class Loop(NamedTuple):
    """A family that the kernel loops over, by its numbers in check/properties.py."""

    members: int = NOTHING
    demand: int = NOTHING


class Job(NamedTuple):
    """With a family or a count, a verdict is YES for `least` to `most` exceptions, or cycles."""

    kind: int  # Of the records: LINES, PLANAR_CODE or MULTI_CODE.
    itself: int
    path: bool  # Whether the graph itself is asked for paths.
    members_path: bool  # Whether the members are.
    outer: Loop  # Each of its members goes with each of the inner one's.
    inner: Loop
    least: int
    most: int
    enough: int  # A search that counts stops at so many cycles.
    extra: int  # The vertices that a question may add.
    fewest: int  # A graph with fewer vertices is left to the general pipeline.
    patience: int  # The branches that a graph's searches may take in all.
    check: bool  # Whether a "no" is checked. A cycle always is.
    table: Matrices  # For reading short graph6 lines.


def job_for(
    kind: int, question: Question, wanted: Range | None, check: bool, time_limit: float | None
) -> Job:
    """`wanted` is the range of a family's exceptions; or, with no family, that of the cycles."""
    row = PROPERTIES[question.property] if question.property else None
    families = [Loop(each.members, each.demand) for each in families_of(question)]
    if not families:
        wanted = Range(1, 1) if row else wanted
        itself = HAS_SO_MANY if wanted else HAS_A_CYCLE
    elif row and row.must_lack:
        itself = MUST_HAVE_NONE
    elif _follows_from_the_graph(families, question.path):
        itself = ONE_SUFFICES
    else:
        itself = DOES_NOT_MATTER
    allowed = row.exceptions if row else 0
    wanted = wanted or Range(allowed, allowed)
    # A family that requires or forbids edges goes inside, where known cycles can answer it.
    families.sort(key=is_about_edges)
    outer = families[0] if len(families) == 2 else Loop()
    inner = families[-1] if families else Loop()
    members_path = asks_for_paths(question)
    subdivided = sum(each.demand == REQUIRE or each == Loop(VERTICES, ENDS) for each in families)
    deleted = sum(
        1 if each.members == VERTICES else 2 for each in families if each.demand == DELETE
    )
    seconds = UNBOUNDED if time_limit is None else time_limit
    return Job(
        kind=kind,
        itself=itself,
        path=question.path,
        members_path=members_path,
        outer=outer,
        inner=inner,
        least=wanted.least,
        most=wanted.most,
        enough=wanted.enough,
        extra=(question.path or members_path) + subdivided,
        fewest=3 + deleted,
        patience=int(min(max(seconds * _BRANCHES_A_SECOND, STEPS), UNBOUNDED)),
        check=check,
        table=_table(),
    )


def _follows_from_the_graph(families: list[Loop], path: bool) -> bool:
    """An answer for the graph itself needs no new edge, and a cycle can start anywhere."""
    if families == [Loop(VERTICES, ENDS)]:
        return not path
    return all(each.demand == ADD for each in families)


@routine
def is_about_edges(family: Loop) -> bool:
    return family.demand == REQUIRE or family.demand == FORBID
