"""The tables that wait to be joined. A long plan keeps its small ones where runs.py can reach."""

from __future__ import annotations

import math
from array import array
from itertools import chain

from certify.check import runs
from certify.check.joins import NONE, SLOTS_A_WORD, Matches, Table, places_for
from certify.check.machine import Machine, zeros
from certify.check.runs import SMALL_BITS, STEP, Scratch, Stored
from certify.check.tables import size_of_table

_LONG = 500  # Joins. A shorter plan would gain less than the scratch takes to make.
_SMALL = 1 << SMALL_BITS
_MOST_STORED_BYTES = 1 << 18  # Of one table.
_ROOM, _ROOM_A_JOIN = 1 << 19, 64  # The array of stored tables has so many numbers.
_FEWEST_STEPS, _MOST_STEPS = 1 << 8, 1 << 20  # Between these, twice what the last run used.


class Shelf:
    """Join k makes table k. The stars have the numbers after those, and may serve many joins.

    `steps` has the joins as runs.py takes them. A table is *stored* in one array of a fixed length,
    or else *loose*. `size` is the bytes of the loose tables that wait. Like the plan, the stars and
    the array take memory in proportion to the graph, and do not count.
    """

    def __init__(self, steps: array[int], stars: list[Table], words: int) -> None:
        self._joins, self.size = len(steps) // STEP, 0
        self._loose = dict(enumerate(stars, self._joins))
        self._scratch = _new_scratch(words) if self._joins >= _LONG else None
        numbers = zeros(_ROOM + _ROOM_A_JOIN * self._joins if self._scratch else 0)
        self._place = array("q", [NONE]) * (self._joins + len(stars))
        self._stored, self._top = Stored(numbers, self._place, steps, words), 0
        self._waiting: set[int] = set()  # The stored tables that a join to come needs.
        self._most_steps = _FEWEST_STEPS
        for number, star in self._loose.items():  # They stay loose as well.
            self._store(number, star)

    def put(self, number: int, table: Table) -> None:
        if size_of_table(table) > _MOST_STORED_BYTES or not self._store(number, table):
            self._keep_loose(number, table)

    def get(self, number: int) -> Table:
        if number in self._loose:
            return self._loose[number]
        table = runs.table_at(self._stored, self._place[number])
        return table._replace(starts=array("i", table.starts), ways=array("i", table.ways))

    def forget_parts(self, join: int) -> None:
        for number in self._stored.steps[STEP * join : STEP * join + 2]:
            if number < self._joins:
                self._waiting.discard(number)
                if number in self._loose:
                    self.size -= size_of_table(self._loose.pop(number))

    def join_small(self, first: int, machine: Machine) -> int:
        """Make a run of small joins, which may be empty. Return the number of the next."""
        if not self._scratch:
            return first
        if 4 * self._top > 3 * len(self._stored.numbers):
            self._tidy()
        most = self._most_steps
        join_run = machine.fast(runs.join_run, most)
        last, self._top, left = join_run(self._stored, self._scratch, first, self._top, most)
        self._most_steps = max(_FEWEST_STEPS, min(2 * (most - left), _MOST_STEPS))
        self._waiting.update(range(first, last))
        for join in range(first, last):
            self.forget_parts(join)
        return last

    def _keep_loose(self, number: int, table: Table) -> None:
        self._loose[number] = table
        self.size += size_of_table(table)

    def _store(self, number: int, table: Table) -> bool:
        """Return whether there was room."""
        arrays = table.degrees, table.starts, table.pairings, table.ways
        size = runs.HEAD + sum(map(len, arrays))
        if self._top + size > len(self._stored.numbers):
            return False
        self._append(number, array("q", chain([size, len(table.degrees), table.limbs], *arrays)))
        self._waiting.add(number)
        return True

    def _append(self, number: int, entry: array[int]) -> None:
        self._stored.numbers[self._top : self._top + len(entry)] = entry
        self._place[number], self._top = self._top, self._top + len(entry)

    def _tidy(self) -> None:
        """Move the tables that wait to the front, in order. Those past halfway become loose."""
        numbers, self._top = self._stored.numbers, 0
        for number in sorted(self._waiting, key=self._place.__getitem__):
            at = self._place[number]
            if 2 * (self._top + numbers[at]) <= len(numbers):
                self._append(number, numbers[at : at + numbers[at]])
                continue
            if number not in self._loose:
                self._keep_loose(number, self.get(number))
            self._place[number] = NONE
            self._waiting.remove(number)


def _new_scratch(words: int) -> Scratch:
    found = Matches(*(zeros(_SMALL, kind) for kind in "qiqqiii"))
    # The paths that are listed are those of the smaller table.
    paths = zeros((SLOTS_A_WORD * words + 1) * (math.isqrt(_SMALL) + 1), "i")
    arrays = zeros(_SMALL), zeros(_SMALL + 1, "i"), zeros((_SMALL + 1) * words), zeros(_SMALL, "i")
    return Scratch(found, zeros(places_for(_SMALL), "i"), paths, Table(*arrays, words, 0))
