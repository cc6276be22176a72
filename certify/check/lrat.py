"""Check an LRAT proof whose lemmas all follow by unit propagation (Cruz-Filipe et al. 2017)."""

from __future__ import annotations

from collections.abc import Iterable

from certify.check.basics import Malformed, Rejected, Tick

MAX_LITERALS = 100_000_000  # Held at one time; a clause counts for four more than it has.
_ALPHABET = b"0123456789-d \t\r\n"


def check_proof(formula: Iterable[list[int]], lines: Iterable[bytes], tick: Tick) -> int:
    """Follow the hints to the empty clause, and count the lemmas. The formula's ids start at 1."""
    clauses: dict[int, frozenset[int]] = {}
    held = variables = last = lemmas = 0
    for last, clause in enumerate(formula, 1):
        clauses[last] = frozenset(clause)
        variables = max([variables, *map(abs, clause)])
        held = _hold(held + len(clause) + 4)
        tick()

    for line in lines:
        tick()
        deletion, numbers = _parse(line)
        if deletion:
            for name in numbers[1:-1]:
                if name not in clauses:
                    raise Rejected(f"clause {name} is deleted, but it is not there")
                held -= len(clauses.pop(name)) + 4
            continue
        end = numbers.index(0, 1)
        name, lemma, hints = numbers[0], numbers[1:end], numbers[end + 1 : -1]
        if name <= last or max(map(abs, lemma), default=0) > variables:
            raise Rejected(f"lemma {name} is out of order, or has an unknown variable")
        _propagate(clauses, name, lemma, hints)
        lemmas += 1
        if not lemma:
            return lemmas
        clauses[name], last = frozenset(lemma), name
        held = _hold(held + len(lemma) + 4)
    raise Rejected("the proof ends without the empty clause")


def _propagate(
    clauses: dict[int, frozenset[int]], name: int, lemma: list[int], hints: list[int]
) -> None:
    """With the lemma false, each hint must force a literal, and the last must be false."""
    false = set(lemma)
    try:
        for hint in hints[:-1]:
            (forced,) = clauses[hint] - false
            false.add(-forced)
        conflict = clauses[hints[-1]] <= false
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


def _hold(literals: int) -> int:
    if literals > MAX_LITERALS:
        raise Malformed(f"the proof holds more than the limit of {MAX_LITERALS:,} literals")
    return literals
