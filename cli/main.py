"""The entry point. Commands import what they need when they run, so `--help` is quick."""

from __future__ import annotations

import contextlib
import difflib
import gc
import os
import signal
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from wca.base.errors import InputError

from .examples import EXAMPLES, FIRST_EXAMPLES
from .output.terminal import Exit, complain, has_piped_input, prepare_streams
from .parsing import Command, Group, flattened

# Each is a function of that name, in a file of that name, and has its heading in the help.
COMMANDS = {
    **dict.fromkeys(["decide", "count", "filter", "check"], "Get an answer"),
    **dict.fromkeys(["closure", "cover", "audit", "iso", "study"], "Study the WCA"),
    **dict.fromkeys(["convert", "generate", "compile"], "Tools"),
}
_EXIT_CODES = (
    "Exit codes: 0 decided, yes or no; 1 a check failed, or engines disagree; 2 bad input; "
    "3 out of time."
)
_OBJECTS_A_COLLECTION = 50_000  # At Python's own rate, collecting takes a tenth of the start.
_OWN_FLAGS = {"--help", "-h", "--version", "--install-completion", "--show-completion"}


def _examples(*lines: str) -> str:
    return "\n".join(["Examples:", *lines])


def make_app(commands: Iterable[str]) -> typer.Typer:
    """The program with only these commands, since each takes some milliseconds to set up."""
    app = typer.Typer(
        cls=Group,
        epilog=f"{_examples(*FIRST_EXAMPLES)}\n\n{_EXIT_CODES}",
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name in commands:
        command = getattr(import_module(f"{__package__}.commands.{name}"), name)
        epilog = _examples(*EXAMPLES[name])
        app.command(cls=Command, epilog=epilog, rich_help_panel=COMMANDS[name])(flattened(command))
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"wca-certify {version('wca-certify')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Decide whether a graph has a Hamilton cycle, and prove the answer.

    For the answer alone, run 'wca-certify FILE --no-wca'.
    Without that flag, the Weak Closure Algorithm (WCA) also has its say.
    'wca-certify COMMAND --help' lists a command's options.
    """


def _command_first(arguments: list[str]) -> list[str]:
    """Every command takes -v, so it may also stand before the command."""
    match arguments:
        case ["-v" | "--verbose" as flag, name, *rest] if name in COMMANDS:
            return arguments if os.path.exists(name) else [name, flag, *rest]
    return arguments


def run(arguments: list[str]) -> int:
    """Run a command line, and return its exit code."""
    arguments = _command_first(arguments)
    if not arguments and has_piped_input():
        arguments = ["-"]
    if arguments and arguments[0] not in {*COMMANDS, *_OWN_FLAGS}:
        meant = difflib.get_close_matches(arguments[0], COMMANDS, 1, 0.7)
        if meant and arguments[0].isalpha() and not os.path.exists(arguments[0]):
            complain(f"{arguments[0]} is no file and no command; did you mean '{meant[0]}'?")
            return Exit.BAD_INPUT
        arguments = ["decide", *arguments]
    app = make_app(arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS)
    try:
        try:
            app(arguments, prog_name="wca-certify")
        finally:
            sys.stdout.flush()
    except SystemExit as end:
        if isinstance(end.__context__, BrokenPipeError):  # Typer and Rich make that exit code 1.
            return Exit.CLOSED_PIPE
        return int(end.code or 0)
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except BrokenPipeError:
        return Exit.CLOSED_PIPE
    except InputError as error:
        complain(str(error))
    except OSError as error:
        complain(f"cannot write {error.filename or 'the output'}: {error.strerror}")
    except MemoryError:
        complain("out of memory")
    except RuntimeError as error:
        from certify import EngineError, Undecided
        from wca.base.errors import SolverFailure, WorkerFailure

        if not isinstance(error, EngineError | SolverFailure | WorkerFailure | Undecided):
            raise
        complain(str(error))
        return Exit.OUT_OF_TIME if isinstance(error, Undecided) else Exit.FAILED
    return Exit.BAD_INPUT


def main() -> NoReturn:
    # Nothing here needs BLAS threads, and starting them slows every run.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    prepare_streams()
    sys.setswitchinterval(0.001)  # Engines on threads wait this long for the GIL after each kernel.
    # A cluster's "time is up" gets the same clean end as Ctrl-C, and so does a closed terminal.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # By nohup.
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    # CPython maps and unmaps a page for each call across the end of a 16 kB chunk of its stack,
    # which can add 0.15 s to the imports. A frame this large gets a chunk with room to spare.
    run.__code__ = run.__code__.replace(co_stacksize=1 << 15)
    code = run(sys.argv[1:])
    with contextlib.suppress(OSError):
        sys.stderr.flush()
    # A thread may still be inside the compiler, and everything that matters is closed.
    os._exit(code)
