"""The spellings of a missing value, which is no vertex."""

from __future__ import annotations

import re
from collections.abc import Collection, Container

from wca.base.errors import InputError, excerpt

# Those of Excel in several languages, of Google Sheets and of LibreOffice.
SPREADSHEET_ERROR = re.compile(
    r"#(?:N/[ABD]|NV|Н/Д|GETTING_DATA|[¡¿]?[A-ZÀ-ÞА-Я][A-ZÀ-ÞА-Я/0_]+[!?])|Err:[57]\d\d"
)
# Those of Python, pandas, R and databases.
WORDS = frozenset(("None", "NaN", "nan", "<NA>", "NaT", "NA", "N/A", "n/a", "NULL", "null", r"\N"))
# These are also codes or plain words: NA is Namibia.
_ALSO_NAMES = ("NA", "NULL", "nan", "null")


class MissingValue(InputError):
    """A missing value, spelled as `text`, where a vertex or an entry should be."""

    def __init__(self, text: str, place: str, line: int | None) -> None:
        if SPREADSHEET_ERROR.fullmatch(text):
            cause = f"{place} holds {excerpt(text)}, which is a spreadsheet's error"
        else:
            cause = f"{place} holds {excerpt(text)}, which stands for a missing value"
        super().__init__(cause, line=line)
        self.text = text


def is_missing(text: str) -> bool:
    return text in WORDS or bool(SPREADSHEET_ERROR.fullmatch(text))


def first_missing(
    labels: Collection[str], quoted: Container[str], notes: list[str], *, told: bool = False
) -> str | None:
    """The first label that is a missing value.

    A word such as NaN is a name if it was quoted. It is also one, with a note, if the user has
    `told` the format, or if it is spelled like all the other labels.
    """
    for label in labels:
        if label[:1] in "#E" and SPREADSHEET_ERROR.fullmatch(label):
            return label
        if label in WORDS and label not in quoted:
            if not (told or _is_like_the_others(label, labels)):
                return label
            notes.append(f"{label!r} was read as a vertex, although it can mean a missing value")
    return None


def _is_like_the_others(word: str, labels: Collection[str]) -> bool:
    has_its_case = str.isupper if word.isupper() else str.islower
    return word in _ALSO_NAMES and all(
        len(label) == len(word) and label.isalpha() and has_its_case(label) for label in labels
    )
