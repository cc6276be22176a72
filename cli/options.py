"""The arguments and options that commands share."""

from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from certify.check.properties import FAMILIES, PROPERTIES
from wca.base.errors import InputError

from .output.terminal import has_piped_input

if TYPE_CHECKING:
    from certify.answers.questions import LabelledQuestion

INPUT, WCA, SEARCH, OUTPUT = "Input", "Weak Closure Algorithm", "Search", "Output"
BATCH, QUESTION = "Many graphs", "Question"


def option(flag: str, panel: str, help: str, metavar: str | None = None, **more: Any) -> Any:
    return typer.Option(flag, help=help, metavar=metavar, rich_help_panel=panel, **more)


class OneSolver(StrEnum):
    PYSAT = "pysat"
    CPSAT = "cpsat"


class TweakName(StrEnum):
    ORIENT = "orient"
    SPLIT = "split"


File = Annotated[
    str,
    typer.Argument(metavar="FILE", help="A graph file or a graph6 string; - is standard input."),
]
Files = Annotated[
    list[str],
    typer.Argument(metavar="FILE", help="Graph files or graph6 strings; - is standard input."),
]
FilesOrInput = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="FILE", help="Graph files or graph6 strings; - or none is standard input."
    ),
]
Depth = Annotated[
    int,
    option(
        "--depth",
        WCA,
        "How many assumptions the WCA may make at once; 0 is propagation alone.",
        "N",
        min=0,
    ),
]
WcaTime = Annotated[
    float, option("--wca-time", WCA, "Stop the WCA after this many seconds.", "S", min=0)
]
Anchor = Annotated[
    str | None,
    option("--anchor", WCA, "The vertex at which cycles start; the last one by default.", "V"),
]
Tweak = Annotated[
    TweakName | None,
    option(
        "--tweak",
        WCA,
        "Before the WCA, 'orient' one edge, or 'split' into three cases at a cubic vertex. Such a "
        "run has no steps to replay.",
        "NAME",
    ),
]
Exclusions = Annotated[
    str | None,
    option(
        "--exclusions",
        WCA,
        "A saved closure, or lines that exclude vertex u at position i ('u i') or pairs.",
        "PATH",
    ),
]
Solver = Annotated[OneSolver, option("--solver", SEARCH, "Which solver to ask.")]
TimeLimit = Annotated[
    float | None,
    option(
        "--time-limit",
        SEARCH,
        "Give up on a graph after this many seconds; no limit by default.",
        "S",
        min=0,
    ),
]
Jobs = Annotated[
    int | None,
    option(
        "--jobs",
        SEARCH,
        "Use this many cores; all by default. With 1, and no limit reached, each run gives the "
        "same answer.",
        "N",
        min=1,
    ),
]
Memory = Annotated[
    float | None,
    option(
        "--memory",
        SEARCH,
        "Limit the dynamic programme's tables to this many gigabytes; 4 by default. If a count "
        "needed more, give check the same.",
        "GB",
    ),
]
Json = Annotated[bool, option("--json", OUTPUT, "Print one JSON object a line.")]
Seed = Annotated[
    int,
    option(
        "--seed", INPUT, "The random seed of the first graph; each later graph adds 1.", "N", min=0
    ),
]
Scheduler = Annotated[
    str | None, option("--scheduler", BATCH, "Work on this Dask cluster.", "ADDRESS")
]
Shard = Annotated[
    str | None,
    option(
        "--shard",
        BATCH,
        "Take only the graphs numbered RES, RES + MOD, and so on, counting from 0.",
        "RES/MOD",
    ),
]
Certificate = Annotated[
    str | None,
    option(
        "--certificate",
        OUTPUT,
        "Write the certificate, compressed if the name ends in .gz; for many graphs, a folder.",
        "PATH",
    ),
]
Plot = Annotated[
    str | None,
    option(
        "--plot",
        OUTPUT,
        "Draw the result as .png, .svg or .pdf. A graph can also be drawn as .tex or .dot.",
        "PATH",
    ),
]


@dataclass(frozen=True)
class Reading:
    format: Annotated[
        str | None,
        option(
            "--format",
            INPUT,
            "Read the file in this format, and not the one that is detected.",
            "NAME",
        ),
    ] = None
    directed: Annotated[
        bool | None,
        option("--directed/--undirected", INPUT, "Read each pair as an arc, or an edge."),
    ] = None
    header: Annotated[
        bool | None,
        option("--header/--no-header", INPUT, "The first row of a table is, or is not, a header."),
    ] = None
    columns: Annotated[
        tuple[str, str] | None,
        option(
            "--columns",
            INPUT,
            "The two columns of a table that hold an edge's ends: names, or numbers from 1.",
            "A B",
        ),
    ] = None
    nonedge: Annotated[
        float | None, option("--nonedge", INPUT, "This entry of a matrix means no edge.", "VALUE")
    ] = None
    sheet: Annotated[
        str | None,
        option(
            "--sheet",
            INPUT,
            "Read this sheet of a workbook, or this variable of an array file.",
            "NAME",
        ),
    ] = None


def _edges(flag: str, help: str) -> Any:
    return option(flag, QUESTION, f"{help}; repeatable.", "U V", parser=lambda value: value)


@dataclass(frozen=True)
class Shape:
    path: Annotated[
        bool, option("--path", QUESTION, "Ask for a Hamilton path instead of a cycle.")
    ] = False

    def labelled(self) -> "LabelledQuestion":
        from certify.answers.questions import LabelledQuestion

        given = {key: value for key, value in vars(self).items() if value is not None}
        return LabelledQuestion.of(
            **given | {"property": once("--property", given.get("property"))}
        )


@dataclass(frozen=True)
class Kind(Shape):
    each: Annotated[
        list[str] | None,
        option(
            "--each",
            QUESTION,
            f"Ask once for each member of a family, or of two together: {', '.join(FAMILIES)}.",
            "FAMILY",
        ),
    ] = None
    property: Annotated[
        list[str] | None,
        option(
            "--property", QUESTION, f"Ask whether the graph is: {', '.join(PROPERTIES)}.", "NAME"
        ),
    ] = None
    hypohamiltonian: Annotated[
        bool,
        option(
            "--hypohamiltonian",
            QUESTION,
            "Ask whether there is no cycle, but deleting any vertex leaves one.",
        ),
    ] = False
    hypotraceable: Annotated[
        bool,
        option(
            "--hypotraceable",
            QUESTION,
            "Ask whether there is no path, but deleting any vertex leaves one.",
        ),
    ] = False
    hamilton_connected: Annotated[
        bool,
        option(
            "--hamilton-connected",
            QUESTION,
            "Ask whether a Hamilton path joins every two vertices.",
        ),
    ] = False


@dataclass(frozen=True)
class Demands(Shape):
    start: Annotated[
        str | None, option("--from", QUESTION, "Ask for a path that starts at this vertex.", "V")
    ] = None
    end: Annotated[
        str | None, option("--to", QUESTION, "Ask for a path that ends at this vertex.", "V")
    ] = None
    require: Annotated[list[Any] | None, _edges("--require", "The answer must use this edge")] = (
        None
    )
    forbid: Annotated[list[Any] | None, _edges("--forbid", "The answer must avoid this edge")] = (
        None
    )
    without: Annotated[
        list[str] | None,
        option("--without", QUESTION, "Ask about the graph less this vertex; repeatable.", "V"),
    ] = None


@dataclass(frozen=True)
class QuestionOptions(Demands, Kind):
    pass


class Layout(StrEnum):
    AUTO = "auto"
    GIVEN = "given"
    STRESS = "stress"
    PLANAR = "planar"
    CIRCLE = "circle"


@dataclass(frozen=True)
class Destination:
    json: Json = False
    certificate: Certificate = None
    output: Annotated[
        str | None, option("--output", BATCH, "Write a JSON line for each graph here.", "PATH")
    ] = None
    resume: Annotated[
        bool, option("--resume", BATCH, "Skip the graphs that the --output file already has.")
    ] = False
    overwrite: Annotated[
        bool, option("--overwrite", BATCH, "Replace the --output file if it exists.")
    ] = False

    def __post_init__(self) -> None:
        if (self.resume or self.overwrite) and not self.output:
            raise InputError("--resume and --overwrite need --output")
        if self.resume and self.overwrite:
            raise InputError("give --resume or --overwrite, not both")


@dataclass(frozen=True)
class Illustrated(Destination):
    tour: Annotated[
        str | None,
        option(
            "--tour",
            OUTPUT,
            "Write the cycle or path as a TSPLIB tour: of the labels if they are 1 to n, and else "
            "of the vertices' numbers from 1.",
            "PATH",
        ),
    ] = None
    plot: Plot = None
    layout: Annotated[
        Layout,
        option("--layout", OUTPUT, f"Where --plot puts the vertices: {', '.join(Layout)}.", "NAME"),
    ] = Layout.AUTO


def once(flag: str, values: list[str] | None) -> str | None:
    """The value of an option whose repetition could be taken to mean "and"."""
    if values and len(values) > 1:
        raise InputError(f"give {flag} once; to ask for two things, pipe one filter into another")
    return values[0] if values else None


def or_standard_input(files: list[str] | None) -> list[str]:
    if not (files or has_piped_input()):
        raise InputError("no FILE was given, and nothing is piped in; see --help")
    return files or ["-"]


def is_given(context: typer.Context, name: str) -> bool:
    """Whether an option is on the command line, even if with its default value."""
    source = context.get_parameter_source(name)
    return source is not None and source.name == "COMMANDLINE"
