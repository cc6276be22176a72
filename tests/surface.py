"""What users can rely on, one fact a line. After a release, append the new lines to released.txt.

Run this file to print them.
"""

import contextlib
import enum
import inspect
import io
import json
import tempfile
from pathlib import Path

import typer
from support import DATA

import certify
import wca
from wca_cli.main import COMMANDS, make_app, run

CYCLE, NONE = DATA / "petersen-plus-edge.g6", DATA / "petersen.g6"
RUNS = [
    ("decide", CYCLE, "--certificate", "yes", "--output", "results"),
    ("decide", NONE, "--tweak", "split"),
    ("decide", NONE, "--hypohamiltonian"),
    ("decide", NONE, "--from", 0, "--to", 2, "--require", 0, 1, "--forbid", 0, 4),
    ("check", CYCLE, "yes"),
    ("check", NONE, "yes"),
    ("closure", CYCLE),
    ("closure", NONE, "--depth", 1, "--minimal", "least"),
    ("count", CYCLE, "--list"),
    ("count", NONE, "--from", 0, "--to", 2, "--require", 0, 1, "--forbid", 0, 4),
    ("decide", NONE, "--hypotraceable"),
    ("decide", NONE, "--hamilton-connected"),
    ("decide", CYCLE, "--no-wca"),
    ("cover", CYCLE),
    ("audit", CYCLE),
    ("iso", NONE, NONE),
    ("closure", NONE, "--explain", "--certificate", "steps"),
    ("decide", NONE, "--from", 0, "--to", 2, "--require", 0, 1, "--certificate", "path"),
    ("check", NONE, "path"),
    ("decide", NONE, "--hypohamiltonian", "--certificate", "property"),
    ("check", NONE, "property"),
    ("decide", NONE, "--each", "pair", "--without", 0, "--no-wca", "--certificate", "family"),
    ("check", NONE, "family"),
    ("decide", NONE, "--property", "platypus", "--no-wca"),
    ("count", NONE, "--histogram"),
    ("closure", NONE, "--order", 3, "--depth", 0),
]
STUDIES = [
    ("table", "--order", 10),
    ("random", "--order", 10, "--count", 1),
    ("snarks", "--order", 28),
    ("cubic", "--order", 14, "--count", 1, "--depth", 1),
    ("share", "--order", 14, "--count", 1),
    ("failures", "--order", 4),
]


def parameters(name, function):
    for place, (key, each) in enumerate(inspect.signature(function).parameters.items()):
        if not key.startswith("_") and key not in ("self", "cls"):
            default = "" if each.default is each.empty else f"={each.default!r}"
            yield f"{name}({key}{default})"
            if each.kind is not each.KEYWORD_ONLY:
                yield f"{name}({key} in place {place})"


def members(name, kind):
    yield from (f"{name} is a {base.__name__}" for base in kind.__mro__[1:-1])
    if issubclass(kind, enum.Enum):
        yield from (f"{name}.{each.name} = {each.value}" for each in kind)
        return
    if "__init__" in vars(kind):
        yield from parameters(name, kind)
    for key in {*vars(kind), *vars(kind).get("__annotations__", ())}:
        if not key.startswith("_"):
            yield f"{name}.{key}"
            if inspect.isroutine(member := getattr(kind, key, None)) and callable(member):
                yield from parameters(f"{name}.{key}", member)


def python():
    for package in (wca, certify):
        for key in package.__all__:
            name, value = f"{package.__name__}.{key}", getattr(package, key)
            yield name
            yield from (members if inspect.isclass(value) else parameters)(name, value)


def flags():
    root = typer.main.get_command(make_app(COMMANDS))
    for name, command in {"wca-certify": root, **root.commands}.items():
        for place, each in enumerate(command.get_params(typer.Context(command))):
            positional = each.param_type_name == "argument"
            for flag in [f"argument {place}"] if positional else each.opts + each.secondary_opts:
                takes = 0 if getattr(each, "is_flag", False) else each.nargs
                yield f"{name} {flag} takes {takes}, by default {each.default}"
                yield from (f"{name} {flag} {c.value}" for c in each.type_descriptor.choices or ())


def keys(path, value):
    if isinstance(value, list):
        for item in value:
            yield from keys(path + "[]", item)
    for key in value if isinstance(value, dict) else ():
        yield f"{path}.{key}"
        yield from keys(f"{path}.{key}", value[key])


def json_keys():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for command, *arguments in RUNS:
            with contextlib.redirect_stdout(io.StringIO()) as output:
                run([command, *map(str, arguments), "--json"])
            yield from keys(f"{command} --json ", json.loads(output.getvalue()))
        yield from keys("--output ", json.loads(Path("results").read_text())["batch"])


def csv_columns():
    for name, *arguments in STUDIES:
        with contextlib.redirect_stdout(io.StringIO()) as output:
            run(["study", name, *map(str, arguments)])
        header = output.getvalue().splitlines()[0]
        yield from (f"study {name} has the column {column}" for column in header.split(","))


def surface():
    return {*python(), *flags(), *json_keys(), *csv_columns()}


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
