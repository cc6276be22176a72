"""The shapes in which pandas writes a table as JSON."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from wca.base.errors import InputError
from wca.graphs.formats.common.draft import Draft, Options
from wca.graphs.formats.common.labels import named_draft
from wca.graphs.formats.declared.nodelink import label
from wca.graphs.formats.guessed.columns import named_ends
from wca.graphs.formats.guessed.objects import Frame, from_frame
from wca.graphs.formats.guessed.rule import Reading, choose

# Values of --format that say what the outer keys of a dict of dicts name.
BY_COLUMNS, BY_ROWS = "json-columns", "json-rows"
_ADVICE = "name the columns 'source' and 'target'"


def draft(value: Any, options: Options, *, like_pandas: bool) -> Draft | None:
    """The graph in a table, or None if the value is no table.

    `like_pandas` says that the text is spaced as pandas writes it.
    """
    if isinstance(value, list):
        return _read(_from_records(value), options) if _are_alike(value) else None
    if not isinstance(value, dict):
        return None
    if {"columns", "data"} <= value.keys() <= {"columns", "index", "data"}:
        cells = [list(column) for column in zip(*value["data"], strict=True)]
        index = value.get("index", list(range(len(value["data"]))))
        if len(cells) != len(value["columns"]) or len(index) != len(value["data"]):
            raise InputError("the data do not fit the columns and the index")
        return _read(Frame(value["columns"], index, cells, "index" in value), options)
    if value.keys() == {"schema", "data"} and _are_alike(value["data"]):
        keys = value["schema"].get("primaryKey", [None])
        return _read(_from_records(value["data"], index_column=keys[0]), options)
    if named_ends(list(value)) and all(isinstance(each, list) for each in value.values()):
        return _from_lists(value, options)
    return _from_dicts(value, options, like_pandas) if _are_alike(list(value.values())) else None


def _are_alike(records: list[Any]) -> bool:
    """Whether these are dicts with the same keys, and no dict inside."""
    return bool(records) and all(
        isinstance(each, dict)
        and each
        and each.keys() == records[0].keys()
        and not any(isinstance(cell, dict) for cell in each.values())
        for each in records
    )


def _from_records(records: list[dict[Any, Any]], index_column: object = None) -> Frame:
    columns = [name for name in records[0] if name != index_column]
    index = [each.get(index_column, row) for row, each in enumerate(records)]
    cells = [[each[name] for each in records] for name in columns]
    return Frame(columns, index, cells, has_index=index_column is not None)


def _from_lists(columns: dict[Any, list[Any]], options: Options) -> Draft | None:
    """Vertices too can be named 'source' and 'target', but then some list names them."""
    lengths = set(map(len, columns.values()))
    if len(lengths) > 1 or any(str(cell) in columns for each in columns.values() for cell in each):
        return None
    return _read(Frame(list(columns), list(range(*lengths)), list(columns.values())), options)


def _from_dicts(outer: dict[Any, Any], options: Options, like_pandas: bool) -> Draft | None:
    """pandas has the columns outside by default. People, and its orient "index", have the rows."""
    by_rows = replace(_from_records(list(outer.values())), index=list(outer), has_index=True)
    cells = [[each[key] for key in by_rows.columns] for each in outer.values()]
    by_columns = Frame(by_rows.index, by_rows.columns, cells)
    told = (options.format or "").lower()
    if told == BY_COLUMNS or named_ends(by_columns.columns):
        return _read(by_columns, options)
    if told == BY_ROWS or named_ends(by_rows.columns):
        return _read(by_rows, options)
    is_square = set(map(str, by_rows.index)) == set(map(str, by_rows.columns))
    readings = []
    for frame, name in ((by_columns, BY_COLUMNS), (by_rows, BY_ROWS)):
        numbers_its_rows = all(str(key).isdecimal() for key in frame.index)
        if is_square or (like_pandas and numbers_its_rows and len(frame.columns) in (2, 3)):
            # Two rows of three are more likely three edges, the other way round.
            usual = frame is by_columns and like_pandas and len(frame.index) >= len(frame.columns)
            what = f"a table with its {name.removeprefix('json-')} outside"
            readings.append(Reading(what, f"--format {name}", [_read(frame, options)], usual))
    return choose(readings).drafts[0] if readings else None


def _read(frame: Frame, options: Options) -> Draft:
    """JSON has only text for keys, and only lists for tuples."""
    cells = [[cell if isinstance(cell, dict) else label(cell) for cell in c] for c in frame.cells]
    columns, index = list(map(label, frame.columns)), list(map(label, frame.index))
    plain = Frame(columns, index, cells, frame.has_index)
    found = from_frame(plain, replace(options, format=None), _ADVICE)
    if not found.is_matrix:
        return found
    names = list(map(str, found.labels))
    named = named_draft(names, found.ends, found.directed, None, found.notes)
    return replace(named, is_matrix=True)
