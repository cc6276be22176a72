"""The shortcut for an option's value gives what Typer would."""

import subprocess
import sys

import typer
from support import DATA

from wca_cli.main import COMMANDS, make_app

TEXTS = ["0", "1", "007", "2.5", "-1", "1e3", "nan", "x", "", "pysat", "PYSAT", "auto", "9" * 30]


def outcome(process, *arguments):
    try:
        value = process(*arguments)
    except Exception as error:
        return type(error), str(error)
    return type(value), repr(value)


def test_each_option_of_each_command():
    compared = 0
    for command in typer.main.get_command(make_app(COMMANDS)).commands.values():
        context = typer.Context(command)
        for parameter in (each for each in command.get_params(context) if not each.callback):
            many = parameter.multiple or parameter.nargs != 1
            given = [(), ("a", "1")] if many else TEXTS
            for value in [None, parameter.default, *given]:
                own = outcome(parameter.process_value, context, value)
                assert own == outcome(type(parameter).process_value, parameter, context, value)
                compared += 1
    assert compared > 1000


def test_a_small_graph_loads_nothing_heavy():
    code = "import sys, wca_cli.main as m; m.run(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", code, DATA / "petersen.g6", "--jobs", "1", "--solver", "auto"]
    modules = set(subprocess.check_output(command, text=True).split())
    assert "pysat" in modules
    assert not {"pydantic", "llvmlite", "numba", "networkx", "ortools"} & modules
