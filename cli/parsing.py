"""Make a Typer command of a function, and adjust how Typer reads and shows its options."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from itertools import chain
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from .options import BATCH, INPUT, OUTPUT
from .output.terminal import show_log
from .values import add_shortcut

_LAST_PANELS = {INPUT: 1, BATCH: 2}  # Their places in the help, after all other panels.

Verbose = Annotated[
    bool,
    typer.Option("--verbose", "-v", help="Log each phase and its time.", rich_help_panel=OUTPUT),
]


def flattened(command: Callable[..., None]) -> Callable[..., None]:
    """A parameter whose type is a dataclass stands for a group of options, one a field.

    Every command also gets `--verbose`.
    """
    own = signature(command).parameters.values()
    groups: dict[str, Any] = {p.name: p.annotation for p in own if is_dataclass(p.annotation)}
    members = [
        signature(groups[p.name]).parameters.values() if p.name in groups else [p] for p in own
    ]
    flat = [each.replace(kind=each.KEYWORD_ONLY) for each in chain(*members)]
    flat.append(Parameter("verbose", Parameter.KEYWORD_ONLY, default=False, annotation=Verbose))

    @wraps(command)
    def run(verbose: bool, **given: Any) -> None:
        show_log(verbose)
        for name, group in groups.items():
            given[name] = group(**{each.name: given.pop(each.name) for each in fields(group)})
        command(**given)

    # The terminal breaks the lines, and would otherwise keep the docstring's breaks too.
    paragraphs = (command.__doc__ or "").split("\n\n")
    run.__doc__ = "\n\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)
    run.__annotations__ = {each.name: each.annotation for each in flat}
    vars(run)["__signature__"] = Signature(flat)
    return run


def _mended(parameters: list[Any]) -> list[Any]:
    """Typer has no annotation for a list of pairs, and its help shows Python's types and ranges."""
    for parameter in parameters:
        add_shortcut(parameter)
        parameter._get_number_range_help_str = lambda: None
        if parameter.metavar == "U V":
            parameter.nargs = 2
        elif getattr(parameter, "is_flag", False):
            parameter.metavar = ""
        elif parameter.param_type_name == "argument":
            parameter.display_type_rich = lambda ctx: None
    return parameters


class Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        """The help ends with the panels that few runs need."""
        parameters = _mended(super().get_params(ctx))
        return sorted(parameters, key=lambda each: _LAST_PANELS.get(each.rich_help_panel, 0))


class Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _mended(super().get_params(ctx))
