"""The flags that could settle a refusal. One is named only if the text reads whole under it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from wca.base.errors import InputError
from wca.graphs.formats.common.draft import Draft, Drafts, Options
from wca.graphs.formats.common.missing import MissingValue
from wca.graphs.formats.common.source import BrokenStream, Line, Lines
from wca.graphs.formats.guessed.counted import END_MARK
from wca.graphs.formats.guessed.rule import Doubt, Misfit, Reading

# Each piece of advice: the reading in words, and the options that its flags set.
_ADVICE: dict[str, tuple[str, dict[str, Any]]] = {
    "--format edgelist": ("an edge list", {"format": "edgelist"}),
    "--format adjlist": ("vertices with their neighbours", {"format": "adjlist"}),
    "--format neighbours": ("rows of neighbours", {"format": "neighbours"}),
    "--format metis": ("METIS", {"format": "metis"}),
    "--format matrix": ("an adjacency matrix", {"format": "matrix"}),
    "--format json": ("edges", {"format": "json"}),
    "--header": ("a table below a heading", {"header": True}),
    "--no-header": ("a table with no heading", {"header": False}),
    "--columns 1 2": ("edges in columns 1 and 2", {"columns": (1, 2)}),
    "--columns 2 3": ("edges in columns 2 and 3", {"columns": (2, 3)}),
    "--columns 1 3": ("edges in columns 1 and 3", {"columns": (1, 3)}),
}
# A column cannot be shown to be spare, so the flag for columns comes only from a rival reading.
_TRIED = ("--format edgelist", "--format adjlist", "--format neighbours", "--no-header")
# A longer text gets no advice, since none could be tried on all of it.
_MOST_LINES, _MOST_CHARACTERS = 100_000, 1 << 22
_LIST_START = re.compile(r":(?:\s|$)")
_FORMS = (
    "A plain table can hold edges ('u v' or 'u v weight'), an adjacency matrix, or lists of "
    "neighbours ('u: v w')"
)

Reader = Callable[[Lines, Options], Drafts]


class KeptText:
    """Lines on their way to a reader, of which a copy is kept for as long as they are few."""

    def __init__(self, lines: Lines) -> None:
        self._rest, self._kept = lines, list[Line]()
        self._copying, self._is_whole = self._keeping(), True

    def lines(self) -> Lines:
        return chain(self._copying, self._rest)

    def _keeping(self) -> Lines:
        characters = 0
        for line in self._rest:
            self._kept.append(line)
            yield line
            characters += len(line[1])
            if len(self._kept) > _MOST_LINES or characters > _MOST_CHARACTERS:
                self._is_whole = False
                self._kept.clear()
                return

    def whole(self) -> list[Line] | None:
        """All the lines, or None if they are too many. This reads what the reader left."""
        for _ in self._copying:
            pass
        return self._kept if self._is_whole else None


def with_advice(drafts: Drafts, text: KeptText, read: Reader, options: Options) -> Drafts:
    """The same drafts. But if a refusal is all that there is, it names the ways out."""
    try:
        first = next(drafts, None)
    except BrokenStream:
        raise
    except InputError as error:
        first = error
    if isinstance(first, InputError):
        if second := next(drafts, None):
            yield from (first, second)
        else:
            yield _advised(first, text, read, options)
    elif first:
        yield first
    yield from drafts


def _advised(error: InputError, text: KeptText, read: Reader, options: Options) -> InputError:
    if isinstance(error, Doubt | MissingValue):
        return error
    lines = text.whole()
    if "--directed" in error.cause and lines:
        # If the flag would only lead to another refusal, that one is the true cause.
        items = _tried(lines, read, replace(options, directed=True))
        error = next((item for item in items if isinstance(item, InputError)), error)
    cause = error.cause
    if isinstance(error, Misfit):
        cause = f"as an edge list, {cause}"
    if lines and "--" not in cause and (ways := _other_readings(lines, read, options)):
        cause += f"; it can be read as {', or as '.join(map(str, ways))}"
    elif isinstance(error, Misfit):
        cause = f"no known format fits: {cause}. {_FORMS}"
    return InputError(cause, error.source, error.line)


def _other_readings(lines: list[Line], read: Reader, options: Options) -> list[Reading]:
    found: dict[object, Reading] = {}
    for flag in _TRIED:
        what, changes = _ADVICE[flag]
        items = _tried(lines, read, replace(options, **changes))
        drafts = [item for item in items if isinstance(item, Draft)]
        if drafts and len(drafts) == len(items) and all(map(_is_plausible, drafts)):
            reading = Reading(what, flag, drafts)
            found.setdefault(tuple(reading.graphs()), reading)
    return list(found.values())


def _tried(lines: list[Line], read: Reader, options: Options) -> list[Draft | InputError]:
    try:
        return list(read(iter(lines), replace(options, on_trial=True)))
    except InputError as error:
        return [error]


def _is_plausible(draft: Draft) -> bool:
    """Whether most vertices have an edge, and no label is an end mark or the start of a list."""
    joined = {draft.labels[v] for v in np.unique(draft.ends).tolist()}
    if 2 * len(joined) <= len(draft.labels):
        return False
    if any(str(label) == END_MARK for label in draft.labels if label not in joined):
        return False
    return not any(isinstance(label, str) and _LIST_START.search(label) for label in draft.labels)


def named_in(message: str, options: Options) -> Iterator[tuple[str, Options]]:
    """Each piece of advice that an error or a note gives, with the options that follow it."""
    for flag, (_, changes) in _ADVICE.items():
        if re.search(rf"{flag}\b", message):
            yield flag, replace(options, **changes)
