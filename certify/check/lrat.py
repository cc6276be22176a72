"""Check an LRAT proof whose lemmas all follow by unit propagation (Cruz-Filipe et al. 2017)."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Iterable

from certify.check.basics import Malformed, Rejected, Tick, excerpt

# What a certificate may have held at one time, at four bytes each. A clause costs 50 of them.
MAX_LITERALS, CLAUSE_COST = 300_000_000, 50
_QUICK_LITERALS = 12_000_000  # Up to here a short clause is a set, which is faster but far larger.
_ALPHABET = b"0123456789-d \t\r\n"


def check_proof(
    formula: Iterable[list[int]], lines: Iterable[bytes], tick: Tick, allowance: int = 0
) -> int:
    """Follow the hints to the empty clause, and count the lemmas. The formula's ids start at 1.

    `allowance` raises the limit, for the clauses that the graph itself makes.
    """
    clauses: dict[int, Collection[int]] = {}
    held = variables = last = lemmas = 0

    def hold(name: int, clause: list[int]) -> None:
        nonlocal held
        literals = frozenset(clause)
        held += len(literals) + CLAUSE_COST
        if held > MAX_LITERALS + allowance:
            raise Malformed(f"the proof holds more than the limit of {MAX_LITERALS:,} literals")
        quick = held < _QUICK_LITERALS and len(literals) <= CLAUSE_COST
        clauses[name] = literals if quick else array("i", literals)

    for last, clause in enumerate(formula, 1):
        hold(last, clause)
        variables = max([variables, *map(abs, clause)])
        tick()

    for line in lines:
        tick()
        deletion, numbers = _parse(line)
        if deletion:
            for name in numbers[1:-1]:
                if name not in clauses:
                    raise Rejected(f"clause {excerpt(name)} is deleted, but it is not there")
                held -= len(clauses.pop(name)) + CLAUSE_COST
            continue
        end = numbers.index(0, 1)
        name, lemma, hints = numbers[0], numbers[1:end], numbers[end + 1 : -1]
        if not last < name < 1 << 63 or max(map(abs, lemma), default=0) > variables:
            raise Rejected(f"lemma {excerpt(name)} is out of order, or has an unknown variable")
        _propagate(clauses, name, lemma, hints)
        lemmas += 1
        if not lemma:
            return lemmas
        hold(last := name, lemma)
    raise Rejected("the proof ends without the empty clause")


def _propagate(
    clauses: dict[int, Collection[int]], name: int, lemma: list[int], hints: list[int]
) -> None:
    """With the lemma false, each hint must force a literal, and the last must be false."""
    false = set(lemma)
    try:
        for hint in hints[:-1]:
            (forced,) = frozenset(clauses[hint]) - false
            false.add(-forced)
        conflict = false.issuperset(clauses[hints[-1]])
    except (KeyError, IndexError, ValueError):
        raise Rejected(f"lemma {name}: a hint is missing, or is not a unit clause") from None
    if not conflict:
        raise Rejected(f"lemma {name}: its hints do not reach a conflict")


def _parse(line: bytes) -> tuple[bool, list[int]]:
    fields = line.split()
    deletion = fields[1:2] == [b"d"]
    try:
        numbers = list(map(int, fields[:1] + fields[2:] if deletion else fields))
    except ValueError:
        numbers = []
    zeros = 1 if deletion else 2
    if line.strip(_ALPHABET) or numbers[-1:] != [0] or numbers[1:].count(0) != zeros:
        raise Malformed("this is not a line of an LRAT proof")
    return deletion, numbers
