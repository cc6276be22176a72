"""Excel workbooks. A sheet becomes lines of CSV, which are then read like any other."""

from __future__ import annotations

from collections.abc import Iterator
from typing import IO, Any

import openpyxl

from wca.base.errors import InputError
from wca.graphs.formats.common.draft import Options
from wca.graphs.formats.common.limits import MAX_EDGES
from wca.graphs.formats.common.source import Line
from wca.graphs.formats.guessed.containers import damage_reported, the_one

_MOST_CELLS = 4 * MAX_EDGES


def sheet_lines(file: IO[bytes], options: Options) -> list[Line]:
    """The rows of the one sheet that holds a table, numbered as Excel shows them."""
    with damage_reported("the workbook"):
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        # A single column is taken for notes, unless there is nothing else.
        tables = [name for name, sheet in sheets.items() if _has_two_columns(sheet)]
        rows = list(_rows(sheets[the_one(tables or list(sheets), "sheet", options)]))
    margin = min((_margin(row) for row in rows if any(row)), default=0)
    return [(number, ",".join(row[margin:])) for number, row in enumerate(rows, 1)]


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Some writers state them wrongly, and rows would be lost.
    cells = 0
    for row in sheet.iter_rows(values_only=True):
        if (cells := cells + len(row) + 1) > _MOST_CELLS:
            raise InputError(f"the sheet exceeds the limit of {_MOST_CELLS:,} cells")
        yield list(map(_field, row))


def _has_two_columns(sheet: Any) -> bool:
    return any(sum(map(bool, row)) > 1 for row in _rows(sheet))


def _margin(row: list[str]) -> int:
    return next(k for k, field in enumerate(row) if field)


def _field(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = "" if value is None else " ".join(str(value).split())
    if any(mark in text for mark in ',;"|()'):
        return '"' + text.replace('"', '""') + '"'
    return text
