"""The arguments and options that commands share."""

from __future__ import annotations

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

if TYPE_CHECKING:
    from certify.answers.questions import Wish

INPUT, WCA, SEARCH, OUTPUT = "Input", "Weak Closure Algorithm", "Search", "Output"
BATCH, QUESTION = "Many graphs", "Question"


def option(flag: str, panel: str, help: str, metavar: str | None = None, **more: Any) -> Any:
    return typer.Option(flag, help=help, metavar=metavar, rich_help_panel=panel, **more)


def _as_is(value: Any) -> Any:
    return value


class Command(TyperCommand):
    """Typer has no annotation for a list of pairs, so those options are widened here."""

    def __init__(self, *arguments: Any, **more: Any) -> None:
        super().__init__(*arguments, **more)
        for parameter in self.params:
            if parameter.metavar == "U V":
                parameter.nargs = 2
            elif getattr(parameter, "is_flag", False):
                parameter.metavar = ""  # Else the help shows <bool>, as if it took a value.


class OneSolver(StrEnum):
    PYSAT = "pysat"
    CPSAT = "cpsat"


File = Annotated[str, typer.Argument(metavar="FILE", help="A graph file; - is standard input.")]
Format = Annotated[str | None, option("--format", INPUT, "Overrule the detected format.", "NAME")]
Directed = Annotated[
    bool | None, option("--directed/--undirected", INPUT, "Read each pair as an arc, or an edge.")
]
Header = Annotated[
    bool | None,
    option("--header/--no-header", INPUT, "The first row of a table is, or is not, a header."),
]
Depth = Annotated[int, option("--depth", WCA, "How deep assumptions nest.", "N", min=0)]
WcaTime = Annotated[float, option("--wca-time", WCA, "Seconds for the WCA.", "S", min=0)]
Anchor = Annotated[
    str | None, option("--anchor", WCA, "Where cycles start; the last vertex by default.", "V")
]
Exclusions = Annotated[
    str | None,
    option("--exclusions", WCA, "A saved closure, or lines 'u i v j' and 'u i'.", "PATH"),
]
Solver = Annotated[OneSolver, option("--solver", SEARCH, "The solver to ask.")]
TimeLimit = Annotated[
    float | None, option("--time-limit", SEARCH, "Seconds for each graph.", "S", min=0)
]
Jobs = Annotated[int | None, option("--jobs", SEARCH, "Cores to use; all by default.", "N", min=1)]
Json = Annotated[bool, option("--json", OUTPUT, "Print one JSON object a line.")]
Seed = Annotated[
    int, option("--seed", INPUT, "The first graph's seed; the next adds 1.", "N", min=0)
]
Scheduler = Annotated[
    str | None, option("--scheduler", BATCH, "Work on this Dask cluster.", "ADDRESS")
]
Shard = Annotated[
    str | None, option("--shard", BATCH, "Only graphs RES, RES + MOD, ..., from 0.", "RES/MOD")
]
Path = Annotated[bool, option("--path", QUESTION, "A Hamilton path instead of a cycle.")]
Start = Annotated[str | None, option("--from", QUESTION, "A path that starts here.", "V")]
End = Annotated[str | None, option("--to", QUESTION, "A path that ends here.", "V")]
Require = Annotated[
    list[Any] | None,
    option("--require", QUESTION, "It must use this edge; repeatable.", "U V", parser=_as_is),
]
Forbid = Annotated[
    list[Any] | None,
    option("--forbid", QUESTION, "It must avoid this edge; repeatable.", "U V", parser=_as_is),
]
Hypohamiltonian = Annotated[
    bool, option("--hypohamiltonian", QUESTION, "No cycle, but one without any one vertex?")
]
Plot = Annotated[str | None, option("--plot", OUTPUT, "Draw it, as PNG, SVG or PDF.", "PATH")]


def wish(
    path: bool,
    start: str | None,
    end: str | None,
    require: list[Any] | None,
    forbid: list[Any] | None,
    hypohamiltonian: bool,
) -> Wish:
    from certify.answers.questions import Wish

    edges = {"require": require or (), "forbid": forbid or ()}
    return Wish(path=path, start=start, end=end, hypohamiltonian=hypohamiltonian, **edges)
