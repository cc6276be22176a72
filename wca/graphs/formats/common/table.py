"""Rows of fields, as edge lists and matrices share them."""

from __future__ import annotations

import csv
import re
import shlex
from collections.abc import Iterator
from itertools import chain

from wca.base.errors import InputError
from wca.graphs.formats.common.bulk import WEIGHT, condensed, is_block
from wca.graphs.formats.common.missing import SPREADSHEET_ERROR, WORDS
from wca.graphs.formats.common.source import Line, Lines

Row = tuple[int, list[str]]

_KEPT = 1000  # So many comments are enough to judge a file by.
_HEAD_ROWS, _HEAD_CHARACTERS = 200, 1 << 22
_EXCEL_SEPARATOR = re.compile(r'"?sep=.?"?[,;\t]*', re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"\S+ +\S+ +-?\d+,\d+")
_LABEL = r"\w[\w.:-]*+"
_FIELD_END = re.compile(r"[\s,;|:]")
_PLAIN = re.compile(r"-?\w[\w.-]*")
_ARROW_ROW = re.compile(r"[^\s;|]+ +(?:--?>|→) ")
_TUPLE = re.compile(r"\([^()]*\)|\S+")
_TWO_TUPLES = re.compile(r"\([^()]*\)\s+\(")


def is_comment(text: str) -> bool:
    bare = text.lstrip()
    if not bare.startswith(("#", "%", "//", "; ", ";;", "```")) or not text.strip(" ;"):
        return False
    return not SPREADSHEET_ERROR.fullmatch(_FIELD_END.split(bare, maxsplit=1)[0])


def could_be_row(comment: list[str]) -> bool:
    """Whether it could be an edge whose first label starts with a comment's mark."""
    return 1 < len(comment) < 4 and bool(comment[0].strip("#%/;`"))


def needs_quotes(label: str) -> bool:
    """Whether a reader could take the label for something else, were it written bare."""
    return label in WORDS or not _PLAIN.fullmatch(label)


def split_tuples(text: str) -> list[str]:
    """Split at spaces, but not inside a label such as (0, 1)."""
    return _TUPLE.findall(text)


def look_ahead(lines: Lines) -> tuple[list[Line], bool]:
    """Enough lines to judge a file by, and whether they are all of it."""
    head: list[Line] = []
    rows = characters = 0
    for line in lines:
        head.append(line)
        if line[1].strip() and not is_comment(line[1]) and not line[1].startswith("c "):
            rows, characters = rows + 1, characters + len(line[1])
        if rows >= _HEAD_ROWS or (rows > 3 and characters > _HEAD_CHARACTERS):
            return head, False
    return head, True


class Block(list[str]):
    """The fields of BLOCK_LINES rows of two plain labels, each with a weight or each without."""


def rows(
    lines: Lines,
    comments: list[Row] | None = None,
    quoted: set[str] | None = None,
    *,
    whole: bool = False,
) -> Iterator[Row]:
    """The rows that have fields; with `whole`, empty rows and blocks too.

    The comments go to `comments`, and the fields that needed their quotes go to `quoted`.
    """
    head, _ = look_ahead(lines)
    sample = [text for _, text in head if not is_comment(text)]
    mark = _separator(sample)
    if whole and mark != "(":
        gap = re.escape(mark) if mark != " " else r"[ \t]++"
        pair = f"{_LABEL}{gap}{_LABEL}"
        lines = condensed(lines, pair, f"{pair}{gap}{WEIGHT}")
    for number, text in chain(head, lines):
        if is_block(text):
            yield number, Block(text.replace(mark, " ").split())
            continue
        try:
            fields = _split(text, mark)
        except (ValueError, csv.Error):
            if is_comment(text):
                continue
            raise InputError(
                "a quotation mark is not closed, or a field is huge", line=number
            ) from None
        if fields and fields[0][:1] in "#%/;s`" and not text.lstrip().startswith('"'):
            if is_comment(text) or fields[0].startswith(";"):
                if comments is not None and (could_be_row(fields) or len(comments) < _KEPT):
                    comments.append((number, fields))
                continue
            if number == 1 and _EXCEL_SEPARATOR.fullmatch(text.strip()):
                continue
        if quoted is not None and '"' in text:
            quoted.update(each for each in fields if needs_quotes(each) and f'"{each}"' in text)
        if fields or whole:
            yield number, fields


def _split(text: str, mark: str) -> list[str]:
    if mark == "(":
        return split_tuples(_without_attributes(text))
    return _split_at_spaces(text) if mark == " " else _split_at(text, mark)


def _separator(sample: list[str]) -> str:
    """The first that divides most of the sample, or else a space. "(" stands for tuples."""
    texts = [_without_attributes(text).strip() for text in sample if text.strip(" \t,;")]
    texts = texts[2:] or texts[-1:]
    if any(map(_TWO_TUPLES.match, texts)):
        return "("
    if 2 * sum(bool(_ARROW_ROW.match(text)) for text in texts) > len(texts):
        return " "
    for separator in "\t;,|":
        if 2 * sum(_divides(text, separator) for text in texts) > len(texts):
            if separator == "\t" and any(" " in text and "\t" not in text for text in texts):
                break
            return separator
    return " "


def number(text: str) -> float | None:
    """The value of a numeric field."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return {"true": 1.0, "false": 0.0}.get(text.lower())


def _divides(text: str, separator: str) -> bool:
    if separator == "," and _DECIMAL_COMMA.fullmatch(text):
        return False
    bare = re.sub(r'"[^"]*"', "x", text).partition(" # ")[0]
    return separator in bare.rstrip(separator)


def _without_attributes(text: str) -> str:
    """networkx ends each row with a dict."""
    if text.rstrip().endswith("}"):
        for opening in ("{'", '{"', "{}"):
            if (at := text.find(opening)) > 0:
                return text[:at].rstrip(' ,;\t"')
    return text


def _split_at(text: str, separator: str) -> list[str]:
    if '"' in text:
        fields = next(csv.reader([text.strip(" ")], delimiter=separator, skipinitialspace=True))
        if text.count('"') % 2:
            raise ValueError
    else:
        fields = (_without_attributes(text) if "}" in text else text).split(separator)
    fields = [field.strip() for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _split_at_spaces(text: str) -> list[str]:
    fields = text.split()
    if len(fields) == 2 and '"' not in text and text[-1] not in ",;" and fields[1] != "#":
        return fields
    text = _without_attributes(text).rstrip(" \t,;")
    if '"' in text:
        lexer = shlex.shlex(text, posix=True)
        lexer.whitespace_split, lexer.quotes, lexer.commenters, lexer.escape = True, '"', "", ""
        fields = list(lexer)
    else:
        fields = text.split()
    if "#" in text:
        ends = [
            k for k, word in enumerate(fields) if word[:1] == "#" and (k > 1 or (k and word == "#"))
        ]
        return fields[: min(ends, default=len(fields))]
    return fields
