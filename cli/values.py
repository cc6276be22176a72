"""Read the usual values of options without Typer's validator, which takes long to import."""

import re
from enum import Enum
from typing import Any

_DIGITS = {int: re.compile(r"[0-9]{1,9}"), float: re.compile(r"[0-9]{1,9}(\.[0-9]{1,9})?")}
_UNUSUAL = object()


def add_shortcut(parameter: Any) -> None:
    """Whatever is not plainly valid still goes to Typer, which also words the errors."""
    validate = type(parameter).process_value

    def process_value(context: Any, value: Any) -> Any:
        if (usual := _usual(parameter, value)) is _UNUSUAL:
            return validate(parameter, context, value)
        return parameter.callback(context, parameter, usual) if parameter.callback else usual

    parameter.process_value = process_value


def _usual(parameter: Any, value: Any) -> Any:
    kind, limits = parameter.type_descriptor.annotation, parameter.type_descriptor.parameter_info
    takes_many = parameter.multiple or parameter.nargs != 1
    if value is None and not parameter.required:
        return () if parameter.multiple or parameter.nargs == -1 else None
    if kind == list[str] and (parameter.nargs == -1 or parameter.multiple) and value:
        return list(value)
    if takes_many or value is None:
        return _UNUSUAL
    if kind is str and isinstance(value, str):
        return value
    if kind in _DIGITS and _DIGITS[kind].fullmatch(str(value)) and limits.max is None:
        return kind(value) if limits.min is None or kind(value) >= limits.min else _UNUSUAL
    if isinstance(kind, type) and issubclass(kind, Enum):
        return next((each for each in kind if value in (each, each.value)), _UNUSUAL)
    return _UNUSUAL
