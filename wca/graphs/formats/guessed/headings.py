"""What stands above the edges of a table: a title, a header, units."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, groupby, islice

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common import table
from wca.graphs.formats.common.bulk import BLOCK_LINES
from wca.graphs.formats.common.draft import Options
from wca.graphs.formats.common.missing import is_missing
from wca.graphs.formats.common.source import Lines
from wca.graphs.formats.guessed import counted, lists, tokens
from wca.graphs.formats.guessed.cells import NEGATIVE, Cells, Loader
from wca.graphs.formats.guessed.columns import key, named_ends, names_a_weight
from wca.graphs.formats.guessed.rule import Misfit, Reading, choose

_ARROWS = {"->": True, "-->": True, "→": True, "--": False, "-": False, "<->": False}
_LEADING, _SAMPLE = 3, 50
_USUAL_NAMES = {"uv", "xy", "ij", "st"}  # For the two ends, a letter each.
_MOST_NUMBERS = 3  # In a title. One with more, and with fewer words than numbers, is data.


@dataclass
class Sheet:
    """The rows below the headings. `chosen` says that a header or the user named the two ends."""

    cells: Cells
    chosen: bool
    kinds: set[bool]  # Whether rows call themselves arcs.
    header: list[str] | None
    ends: tuple[int, int]  # The columns, from 0, that the first two cells of a row came from.
    quoted: set[str]  # The labels that needed their quotes.
    skipped: bool = False  # Whether any other heading was.
    lacks_corner: bool = False  # Whether a heading is one field shorter than the rows.
    notes: list[str] = field(default_factory=list)
    comments: list[table.Row] = field(default_factory=list)
    unexplained: InputError | None = None  # A heading that seems to hold data.


def load(lines: Lines, options: Options) -> Sheet:
    skipped: list[table.Row] = []
    top, _ = table.look_ahead(lines)
    quoted: set[str] = set()
    rows = table.rows(chain(top, lines), skipped, quoted, whole=True)
    is_csv = bool(top) and bool(re.search(r"[,;\t]", top[0][1]))
    head = list(islice(rows, _SAMPLE))
    at, columns = _named_columns([_arrowless(fields) for _, fields in head if fields], options)
    header, kinds = None, set[bool]()
    if at is not None:
        at = [k for k, (_, fields) in enumerate(head) if fields][at]
        header, head = _arrowless(head[at][1]), head[at + 1 :]
    keys = list(map(key, header or ()))
    type_column = keys.index("type") if "type" in keys else None
    head = list(_without_arrows(iter(head), type_column, kinds))
    loader = Loader(columns)
    loader.add(chain(head, _without_arrows(rows, type_column, kinds)))
    # A row that starts like a comment is an edge if its first label is used elsewhere.
    comments = [row for row in skipped if table.could_be_row(row[1])]
    while edges := [row for row in comments if row[1][0] in loader.words]:
        comments = [row for row in comments if row[1][0] not in loader.words]
        loader.add(edges)
    sheet = Sheet(loader.cells(), bool(columns), kinds, header, columns or (0, 1), quoted)
    if kinds == {True} and (split := lists.with_heads_split(sheet.cells, quoted, loader.words)):
        sheet.cells = split
        sheet.notes.append(lists.ARROW_NOTE)
    sheet.comments = [row for row in skipped if row[1][0] not in loader.words]
    for line, fields in comments[:20]:
        if loader.words[fields[1]] in sheet.cells.codes and not sheet.notes:
            row = excerpt(" ".join(fields))
            sheet.notes.append(f"line {line}, {row}, is a comment; quote a label that starts so")
    sample = [fields for _, fields in head if fields]
    for k in range(0 if options.header is False else min(_LEADING, len(sample))):
        below = sample[_LEADING:] or sample[k + 1 :][-1:]
        if not _take_heading(sheet, sample[k], below, is_csv, options):
            break
    if header := sheet.header:
        if not columns and len(header) > 1 and len(header[1]) > 1 and names_a_weight(header[1]):
            raise InputError(f"the column {excerpt(header[1])} holds no ends; give --columns")
        sheet.chosen |= len(header) > 2 and names_a_weight(header[2])
        ends = [loader.words.get(header[k], 0) for k in columns or (0, 1) if k < len(header)]
        if len(ends) == 2 and max(ends) < 0 and (again := sheet.cells.pairs == ends).all(1).any():
            line = int(sheet.cells.lines[again.all(1).argmax()])
            raise InputError("the header comes again: were two files joined?", line=line)
    return sheet


def _named_columns(
    rows: list[list[str]], options: Options
) -> tuple[int | None, tuple[int, int] | None]:
    """The row that names the columns of the two ends, if one does, and those columns."""
    leading = rows[:_LEADING]
    names, places = [str(each) for each in options.columns or ()], None
    if names and (len(names) != 2 or names[0] == names[1]):
        raise InputError("--columns takes two different columns")
    if names and all(name.isdecimal() and len(name) < 10 and int(name) for name in names):
        names, places = [], (int(names[0]) - 1, int(names[1]) - 1)
    for at, fields in enumerate(leading if options.header is not False else ()):
        if names and set(names) <= set(fields):
            return at, (fields.index(names[0]), fields.index(names[1]))
        ends = None if names else named_ends(fields)
        below = {field for later in leading[at + 1 :] for field in later}
        # In two columns, in order, the words could be labels: `_take_heading` judges that.
        if (
            ends
            and (len(fields) > 2 or ends != (0, 1))
            and below.isdisjoint(fields[k] for k in ends)
        ):
            shift = 1 if _lacks_its_corner(fields, rows[at + 1 :]) else 0
            return at, places or (ends[0] + shift, ends[1] + shift)
    if options.header is not False and not names and _has_pandas_index(rows):
        return 0, places or (1, 2)
    if names:
        raise InputError(f"no header names the columns {excerpt(names[0])} and {excerpt(names[1])}")
    return None, places


def _lacks_its_corner(header: list[str], rows: list[list[str]]) -> bool:
    """R and pandas may write no name, not even an empty one, above the names of the rows."""
    is_one_short = all(len(row) == len(header) + 1 for row in rows)
    index = [row[0] for row in rows]
    numbers = ([str(k + start) for k in range(len(rows))] for start in (0, 1))
    return is_one_short and len(header) > 2 and index in numbers


def _has_pandas_index(rows: list[list[str]]) -> bool:
    """An empty corner, above row numbers, and then two ends and perhaps a weight."""
    if len(rows) < 2 or rows[0][0] or len(rows[0]) not in (3, 4) or names_a_weight(rows[0][2]):
        return False
    index = [row[0] for row in rows[1:]]
    has_weights = len(rows[0]) == 4
    if has_weights and any(len(row) < 4 or not _is_number(row[3]) for row in rows[1:]):
        return False
    return all(map(str.isdecimal, index)) and len(set(index)) == len(index)


def _without_arrows(
    rows: Iterator[table.Row], type_column: int | None, kinds: set[bool]
) -> Iterator[table.Row]:
    for line, fields in rows:
        block = isinstance(fields, table.Block)
        if len(fields) > 2 and fields[1] in _ARROWS:
            kinds.add(_ARROWS[fields[1]])
            fields = _arrowless(fields)
        elif type_column is not None and type_column < len(fields):
            words = fields[type_column :: len(fields) // BLOCK_LINES if block else len(fields)]
            kinds.update(word.lower() == "directed" for word in words)
        yield line, fields


def _arrowless(fields: list[str]) -> list[str]:
    """A row without the arrow after its first field. A list such as `b, c` becomes one field."""
    if len(fields) < 3 or fields[1] not in _ARROWS:
        return fields
    is_list = all(field.endswith(",") for field in fields[2:-1])
    return [fields[0], "".join(fields[2:])] if is_list else [fields[0], *fields[2:]]


def _take_heading(
    sheet: Sheet, fields: list[str], sample: list[list[str]], is_csv: bool, options: Options
) -> bool:
    """Drop the first row if it is a heading. `sample` has some rows from further down."""
    cells, body = sheet.cells, sheet.cells.below(1)
    if not options.header and any(map(is_missing, fields[:2])):
        return False  # It is an edge that lacks an end.
    if not sample or not len(body):
        if _is_named(fields):
            raise InputError("the file holds no edge")
        return False
    some = body.pairs[_LEADING - 1 : _SAMPLE] if len(body.pairs) >= _LEADING else body.pairs[-1:]
    numbered = all(_is_number(body.text(code)) for code in some.ravel().tolist())
    named, full = _is_named(fields), len(fields) in map(len, sample)
    first, row = not (sheet.header or sheet.skipped), excerpt(" ".join(fields))
    # pandas numbers the columns that have no names.
    counts = is_csv and first and full and fields in (["0", "1"], ["0", "1", "2"])
    unlike = any(
        all(k < len(r) and not r[k].isdecimal() for r in sample) for k in range(len(fields))
    )
    if first and not numbered and _counts_the_labels(edges := counted.without_end_mark(cells)):
        sheet.cells, sheet.skipped = edges.below(1), True
        sheet.notes.append(counted.NOTE)
        return True
    if numbered and not sheet.chosen and all(map(str.isdecimal, fields)):
        if not (counts and (unlike or options.header)):
            if counts:
                sheet.notes.append(f"the row {row} was read as an edge; --header skips it")
            return False  # Sizes are for the edge list to judge.
        evident, doubtful = True, False
    elif _shares_a_label(cells.row(0), body):
        evident = False
        doubtful = named or (_over_numbers(fields, sample) and sheet.chosen and not sheet.header)
    else:
        title = not full and len(" ".join(fields).split()) > 1 and not _is_number(fields[0])
        above = _is_named(list(map(body.text, body.row(0))))
        evident = named or title or above or (counts and unlike)
        evident |= _over_numbers(fields, sample) and (numbered or len(fields) > 2)
        evident |= first and full and not numbered and _heads_by_convention(fields, body, is_csv)
        doubtful = not numbered
    if evident or (options.header and (first or (doubtful and not sheet.header))):
        sheet.cells, sheet.header = body, sheet.header or (fields if full else None)
        sheet.skipped, sheet.lacks_corner = True, len(fields) + 1 == body.width
        if not (named or options.header):
            sheet.notes.append(f"the row {row} was skipped as a heading; --no-header keeps it")
            if (not full and _is_mostly_numbers(fields)) or _opens_with_sizes(fields):
                cause = f"the row {row} is no edge, and has too many numbers for a title"
                sheet.unexplained = Misfit(cause, line=int(cells.lines[0]))
        return True
    if doubtful and not (options.header or (options.columns and sheet.header)):
        _doubt_the_heading(sheet, row, options)
    return False


def _doubt_the_heading(sheet: Sheet, row: str, options: Options) -> None:
    """Raise, since the first row could be a heading or an edge."""
    cells, body = sheet.cells, sheet.cells.below(1)
    if not options.may_lose:
        loss = lists.unsplit(cells, sheet.quoted) or tokens.unexplained(body, [], has_header=True)
        if loss:
            raise loss
    below, whole = ([each.draft(each.pairs, each.alone, False)] for each in (body, cells))
    flags = ("start it with #", "--header") if sheet.header else ("--header", "--no-header")
    headed = Reading(f"edges below the heading {row}", flags[0], below)
    choose([headed, Reading("edges from that row on", flags[1], whole)], int(cells.lines[0]))


def _counts_the_labels(cells: Cells) -> bool:
    """Whether the first row is one number, which is no label and says how many labels follow."""
    if cells.widths[0] > 1 or (count := cells.codes[0]) < 0:
        return False
    body = cells.below(1)
    labels = np.unique(np.append(body.pairs, body.alone))
    return bool(count == len(labels) and count not in labels)


def _shares_a_label(own: list[int], body: Cells) -> bool:
    words = [code for code in own[2:3] if code < NEGATIVE]
    return any(code in body.pairs for code in own[:2] + words)


def _over_numbers(fields: list[str], sample: list[list[str]]) -> bool:
    """Whether some word stands above a column of numbers."""
    return any(
        not _is_number(word) and all(k < len(row) and _is_number(row[k]) for row in sample)
        for k, word in enumerate(fields)
    )


def _heads_by_convention(fields: list[str], body: Cells, is_csv: bool) -> bool:
    """Words that occur nowhere else head the rows below, if those all reuse their labels.

    The words could also be an edge on its own. So the more they look like the labels, the more
    reuse is asked for.
    """
    labels, uses = np.unique(body.pairs, return_counts=True)
    reused = uses[np.searchsorted(labels, body.pairs)] > 1
    shapes = {_shape(body.text(code)) for code in body.pairs[:_SAMPLE].ravel().tolist()}
    own = {_shape(word) for word in fields[:2]}
    if "".join(fields[:2]).lower() in _USUAL_NAMES or not own & shapes:
        return bool(reused.any(axis=1).all())
    return is_csv and not any("0" in shape for shape in own) and bool(reused.all())


def _shape(word: str) -> str:
    """The kinds of its characters: "Rome" and "Paris" are alike, as are "v1" and "v12"."""
    kinds = (
        "0" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in word
    )
    return "".join(kind for kind, _ in groupby(kinds))


def _is_mostly_numbers(fields: list[str]) -> bool:
    words = " ".join(fields).split()
    numbers = sum(map(_is_number, words))
    return numbers > max(_MOST_NUMBERS, len(words) / 2)


def _opens_with_sizes(fields: list[str]) -> bool:
    """Whether it is a row such as `4 s 4`. pandas' names for columns, `0 1 weight`, are none."""
    numbers = sum(map(str.isdecimal, fields))
    return fields[0].isdecimal() and fields[0] != "0" and len(fields) / 2 < numbers < len(fields)


def _is_named(fields: list[str]) -> bool:
    return named_ends(fields[:2]) == (0, 1)


def _is_number(text: str) -> bool:
    return table.number(text) is not None
