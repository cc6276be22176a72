"""What stands above the edges of a table: a title, a header, units."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common import table
from wca.graphs.formats.common.bulk import BLOCK_LINES
from wca.graphs.formats.common.draft import Options
from wca.graphs.formats.common.source import Lines
from wca.graphs.formats.guessed import tokens
from wca.graphs.formats.guessed.cells import NEGATIVE, Cells, Loader
from wca.graphs.formats.guessed.rule import Reading, choose

_ROLE = r"(?:node|vertex|id|name|label)?"
_TAIL = re.compile(rf"{_ROLE}(?:source|src|from|tail|start|origin){_ROLE}|(?:node|vertex|end)[1a]")
_HEAD = re.compile(
    rf"{_ROLE}(?:target|dst|dest(?:ination)?|to|head|end){_ROLE}|(?:node|vertex|end)[2b]"
)
_WEIGHT = re.compile(r"w|weights?|length|cost|dist(?:ance)?|capacity|value")
_ERROR_CELL = re.compile(r"#N/A|#[A-Z/0]+[!?]")
_ARROWS = {"->": True, "-->": True, "→": True, "--": False, "-": False, "<->": False}
_LEADING, _SAMPLE = 3, 50


@dataclass
class Sheet:
    """The rows below the headings. `chosen` says that a header or the user named the two ends."""

    cells: Cells
    chosen: bool
    kinds: set[bool]  # Whether rows call themselves arcs.
    header: list[str] | None
    skipped: bool = False  # Whether any other heading was.
    notes: list[str] = field(default_factory=list)


def load(lines: Lines, options: Options) -> Sheet:
    comments: list[table.Row] = []
    rows = table.rows(lines, comments, whole=True)
    head = list(islice(rows, _SAMPLE))
    at, columns = _named_columns([fields for _, fields in head if fields][:_LEADING], options)
    header, kinds = None, set[bool]()
    if at is not None:
        at = [k for k, (_, fields) in enumerate(head) if fields][at]
        header, head = head[at][1], head[at + 1 :]
    type_column = _keys(header).index("type") if header and "type" in _keys(header) else None
    head = list(_without_arrows(iter(head), type_column, kinds))
    loader = Loader(columns)
    loader.add(chain(head, _without_arrows(rows, type_column, kinds)))
    # A row that starts like a comment is an edge if its first label is used elsewhere.
    while edges := [row for row in comments if row[1][0] in loader.words]:
        comments = [row for row in comments if row[1][0] not in loader.words]
        loader.add(edges)
    sheet = Sheet(loader.cells(), bool(columns), kinds, header)
    for line, fields in (row for row in comments if _ERROR_CELL.fullmatch(row[1][0])):
        raise InputError(f"{excerpt(fields[0])} is a spreadsheet's error, not a label", line=line)
    for line, fields in comments[:20]:
        if loader.words[fields[1]] in sheet.cells.codes and not sheet.notes:
            row = excerpt(" ".join(fields))
            sheet.notes.append(f"line {line}, {row}, is a comment; quote a label that starts so")
    sample = [fields for _, fields in head if fields]
    for k in range(0 if options.header is False else min(_LEADING, len(sample))):
        if not _take_heading(
            sheet, [sample[k], *(sample[_LEADING:] or sample[k + 1 :][-1:])], options
        ):
            break
    if header := sheet.header:
        if (
            not columns
            and len(header) > 1
            and len(header[1]) > 1
            and _WEIGHT.fullmatch(_keys(header)[1])
        ):
            raise InputError(f"the column {excerpt(header[1])} holds no ends; give --columns")
        sheet.chosen |= len(header) > 2 and bool(_WEIGHT.fullmatch(_keys(header)[2]))
        ends = [loader.words.get(header[k], 0) for k in columns or (0, 1) if k < len(header)]
        if len(ends) == 2 and max(ends) < 0 and (again := sheet.cells.pairs == ends).all(1).any():
            line = int(sheet.cells.lines[again.all(1).argmax()])
            raise InputError("the header comes again: were two files joined?", line=line)
    return sheet


def _keys(fields: list[str]) -> list[str]:
    return [re.sub(r"[\W_]", "", field.lower()) for field in fields]


def _named_columns(
    leading: list[list[str]], options: Options
) -> tuple[int | None, tuple[int, int] | None]:
    """The row that names the columns of the two ends, if one does, and those columns."""
    names, places = [str(each) for each in options.columns or ()], None
    if names and (len(names) != 2 or names[0] == names[1]):
        raise InputError("--columns takes two different columns")
    if names and all(name.isdecimal() and len(name) < 10 and int(name) for name in names):
        names, places = [], (int(names[0]) - 1, int(names[1]) - 1)
    for at, fields in enumerate(leading if options.header is not False else ()):
        if names and set(names) <= set(fields):
            return at, (fields.index(names[0]), fields.index(names[1]))
        tails, heads = (
            [k for k, key in enumerate(_keys(fields)) if role.fullmatch(key)]
            for role in (_TAIL, _HEAD)
        )
        below = {field for later in leading[at + 1 :] for field in later}
        # In two columns, in order, the words could be labels: `_take_heading` judges that.
        unusual = not names and tails and heads and (len(fields) > 2 or tails[0] > heads[0])
        if unusual and not below & {fields[tails[0]], fields[heads[0]]}:
            return at, places or (tails[0], heads[0])
    if names:
        raise InputError(f"no header names the columns {excerpt(names[0])} and {excerpt(names[1])}")
    return None, places


def _without_arrows(
    rows: Iterator[table.Row], type_column: int | None, kinds: set[bool]
) -> Iterator[table.Row]:
    for line, fields in rows:
        block = isinstance(fields, table.Block)
        if len(fields) > 2 and fields[1] in _ARROWS:
            kinds.add(_ARROWS[fields[1]])
            fields = [fields[0], *fields[2:]]
        elif type_column is not None and type_column < len(fields):
            words = fields[type_column :: len(fields) // BLOCK_LINES if block else len(fields)]
            kinds.update(word.lower() == "directed" for word in words)
        yield line, fields


def _take_heading(sheet: Sheet, rows: list[list[str]], options: Options) -> bool:
    """Drop the first row if it is a heading. `rows` has its fields, and some from further down."""
    cells, body, (fields, *sample) = sheet.cells, sheet.cells.below(1), rows
    if not sample or not len(body):
        if _is_named(fields):
            raise InputError("the file holds no edge")
        return False
    some = body.pairs[_LEADING - 1 : _SAMPLE] if len(body.pairs) >= _LEADING else body.pairs[-1:]
    numbered = all(_is_number(body.text(code)) for code in some.ravel().tolist())
    if numbered and not sheet.chosen and all(map(str.isdecimal, fields)):
        return False  # Sizes are for the edge list to judge.
    named, full = _is_named(fields), len(fields) in map(len, sample)
    title = not full and len(" ".join(fields).split()) > 1 and not _is_number(fields[0])
    over_numbers = [
        k
        for k, word in enumerate(fields)
        if not _is_number(word) and all(k < len(row) and _is_number(row[k]) for row in sample)
    ]
    own = cells.row(0)
    if any(c in body.pairs for c in own[:2]) or any(
        c < NEGATIVE and c in body.pairs for c in own[2:3]
    ):
        evident = fields[:3] == ["", "0", "1"]  # As pandas names an index and two columns.
        doubtful = named or bool(over_numbers and sheet.chosen and not sheet.header)
    else:
        above = _is_named(list(map(body.text, body.row(0))))
        evident = named or title or above or bool(over_numbers and (numbered or len(fields) > 2))
        doubtful = not numbered
    first, row = not (sheet.header or sheet.skipped), excerpt(" ".join(fields))
    if evident or (options.header and (first or (doubtful and not sheet.header))):
        sheet.cells, sheet.header = body, sheet.header or (fields if full else None)
        sheet.skipped = True
        if not (named or options.header):
            sheet.notes.append(f"the row {row} was skipped as a heading; --no-header keeps it")
        return True
    if doubtful and not (options.header or (options.columns and sheet.header)):
        if not options.format:
            tokens.syntax(body)
        below, whole = ([each.draft(each.pairs, each.alone, False)] for each in (body, cells))
        flags = ("start it with #", "--header") if sheet.header else ("--header", "--no-header")
        headed = Reading(f"edges below the heading {row}", flags[0], below)
        choose([headed, Reading("edges from that row on", flags[1], whole)], int(cells.lines[0]))
    return False


def _is_named(fields: list[str]) -> bool:
    keys = _keys(fields)
    return len(keys) > 1 and bool(_TAIL.fullmatch(keys[0]) and _HEAD.fullmatch(keys[1]))


def _is_number(text: str) -> bool:
    return table.number(text) is not None
