"""Excel workbooks. A sheet becomes lines of CSV, which are then read like any other."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator
from typing import IO, Any

import openpyxl
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from wca.base.errors import InputError
from wca.graphs.formats.common.draft import Drafts, Options
from wca.graphs.formats.common.limits import MAX_EDGES
from wca.graphs.formats.common.missing import MissingValue
from wca.graphs.formats.common.source import Lines
from wca.graphs.formats.guessed.containers import damage_reported, the_one

_MOST_CELLS = 4 * MAX_EDGES
_MOST_GAPS = 5_000_000  # Empty cells to the left of a value, each of which costs a comma.
_LAST_ROW = 1 << 20  # Of Excel.
# Stands for a formula with no stored value. The readers take it for a spreadsheet's error.
_UNCOMPUTED = "#UNCOMPUTED!"
_AWAITS_CALCULATION = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")

Fields = dict[int, dict[int, str]]  # The cells that are not empty, by row and column from 1.


class Worksheet:
    """The one sheet of a workbook that holds a table."""

    def __init__(self, archive: zipfile.ZipFile, file: IO[bytes], options: Options) -> None:
        with damage_reported("the workbook"):
            has_placeholders = bool(_AWAITS_CALCULATION.search(archive.read("xl/workbook.xml")))
            book = openpyxl.load_workbook(file, read_only=True)
            sheets = {
                sheet.title: _StoredCells(sheet, has_placeholders) for sheet in book.worksheets
            }
            # A single column is taken for notes, unless there is nothing else.
            tables = [name for name, sheet in sheets.items() if sheet.has_two_columns()]
            self._fields = sheets[the_one(tables or list(sheets), "sheet", options)].fields()
        self._first_column = min(map(min, self._fields.values()), default=1)
        gaps = sum(max(row) - self._first_column + 1 - len(row) for row in self._fields.values())
        if gaps > _MOST_GAPS:
            raise InputError(f"the table exceeds the limit of {_MOST_GAPS:,} empty cells")

    def lines(self) -> Lines:
        """The rows, numbered as Excel shows them."""
        for number in range(1, max(self._fields, default=0) + 1):
            row = self._fields.get(number, {})
            columns = range(self._first_column, max(row, default=0) + 1)
            yield number, ",".join(row.get(column, "") for column in columns)

    def naming_cells(self, drafts: Drafts) -> Drafts:
        """The same drafts, but a missing value is reported by the name of its cell."""
        try:
            for draft in drafts:
                yield self._named(draft) if isinstance(draft, MissingValue) else draft
        except MissingValue as error:
            raise self._named(error) from None

    def _named(self, error: MissingValue) -> InputError:
        for column, field in self._fields.get(error.line or 0, {}).items():
            if field != error.text:
                continue
            cell = f"cell {get_column_letter(column)}{error.line}"
            if field != _UNCOMPUTED:
                return MissingValue(field, cell, error.line)
            remedy = "open the workbook in a spreadsheet program, and save it again"
            cause = f"{cell} holds a formula with no stored value; {remedy}"
            return InputError(cause, line=error.line)
        return error


class _StoredCells:
    """The cells that a sheet stores.

    openpyxl's own rows will not do. They fill every gap, which takes minutes for one far cell, and
    they show a formula that was never computed as an empty cell.
    """

    def __init__(self, sheet: Any, has_placeholders: bool) -> None:
        self._sheet, self._has_placeholders = sheet, has_placeholders

    def has_two_columns(self) -> bool:
        return any(len(row) > 1 for _, row in self._rows())

    def fields(self) -> Fields:
        fields: Fields = {}
        cells = 0
        for number, row in self._rows():
            if not 0 < number <= _LAST_ROW:
                raise InputError(f"a row has the number {number:,}; Excel's last is {_LAST_ROW:,}")
            if number in fields:
                raise InputError("the sheet has this row twice", line=number)
            if (cells := cells + len(row)) > _MOST_CELLS:
                raise InputError(f"the sheet exceeds the limit of {_MOST_CELLS:,} cells")
            fields[number] = row
        return fields

    def _rows(self) -> Iterator[tuple[int, dict[int, str]]]:
        book = self._sheet.parent
        with self._sheet._get_source() as source:
            parser = WorkSheetParser(
                source,
                self._sheet._shared_strings,
                data_only=True,
                epoch=book.epoch,
                date_formats=book._date_formats,
                timedelta_formats=book._timedelta_formats,
            )
            parse_cell = parser.parse_cell
            parser.parse_cell = lambda element: self._field(element, parse_cell(element))
            for number, cells in parser.parse():
                if row := {column: field for column, field in cells if field}:
                    yield number, row

    def _field(self, element: Any, cell: dict[str, Any]) -> tuple[int, str]:
        """A cell's column and its text."""
        value = cell["value"]
        if element.find(FORMULA_TAG) is not None:
            has_no_value = value is None and element.get("t") != "str"  # Text may be empty.
            # XlsxWriter stores 0 for every formula, and asks Excel to compute them all.
            if has_no_value or (self._has_placeholders and value == 0):
                return cell["column"], _UNCOMPUTED
        return cell["column"], _as_csv(value)


def _as_csv(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = "" if value is None else " ".join(str(value).split())
    if any(mark in text for mark in ',;"|()'):
        return '"' + text.replace('"', '""') + '"'
    return text
