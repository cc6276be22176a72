"""Write a Lean project, in which `lake build` proves what the certificates do."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from certify.answers.certificates import restated, unpacked
from certify.check.graph import each_edge
from certify.check.question import derive, read_question
from certify.check.statement import statement
from certify.verifying.exhibit import Exhibit, header_in, provenance
from certify.verifying.export import find_lrat_proof
from certify.verifying.staging import copy_file, staged
from certify.verifying.theorem import Statement, Value, type_of, written
from wca.base.errors import InputError
from wca.base.files import PathLike

SOURCES = Path(__file__).parent.parent / "lean"
_WALKS = ("cycle", "path")  # Every project can check these.
_UNPROVED = "subsets"  # Lean has no checker of this kind, so it gets an LRAT proof in its place.
_IMPORT = re.compile(r"^import (Hamilton\S*)", re.MULTILINE)
_ITEMS_A_LIST = 200  # Lean runs out of stack on a much longer one.
_WIDTH = 100
_OPENING = """\
import Hamilton

open Hamilton

set_option synthInstance.maxSize 1000 -- The test of a long statement has many parts.
"""


def write_lean(folder: PathLike, exhibits: Sequence[Exhibit]) -> None:
    for exhibit in exhibits:
        if any("count" in header for header in exhibit.headers()):
            cause = "the certificate holds, but Lean's checker proves no count; --bundle checks one"
            raise InputError(cause, exhibit.name)
    with staged(folder) as draft:
        (draft / "certificates").mkdir()
        sections, kinds = [], set[str]()
        for number, exhibit in enumerate(exhibits):
            name = f"certificates/{number}.txt"
            kinds |= (own := _write_certificate(draft / name, exhibit))
            section = _section(exhibit, name, own)
            if len(exhibits) > 1:
                section = f"namespace Claim{number}\n\n{section}\nend Claim{number}\n"
            sections.append(section)
        modules = ["Hamilton.Statement", *(f"Hamilton.Kinds.{k.title()}" for k in sorted(kinds))]
        imports = "".join(f"import {module}\n" for module in modules)
        (draft / "Hamilton.lean").write_bytes(imports.encode())
        (draft / "Theorem.lean").write_bytes("\n".join([_OPENING, *sections]).encode())
        for path in _with_imports([*modules, "Hamilton.Examples"]):
            copy_file(SOURCES / path, draft / path)
        for path in ("lakefile.toml", "lean-toolchain", "README.md"):
            copy_file(SOURCES / "project" / path, draft / path)


def _write_certificate(path: Path, exhibit: Exhibit) -> set[str]:
    """Return the kinds of refutation that it has."""
    kinds = set()
    with open(path, "wb") as file:
        for line in exhibit.lines():
            header = header_in(line)
            if header and header["kind"] == _UNPROVED:
                question = read_question(exhibit.graph, header["question"], header["version"])
                proof = find_lrat_proof(derive(exhibit.graph, question))
                file.writelines(unpacked(restated(proof, exhibit.graph, question, is_part=True)))
                kinds.add("lrat")
                continue
            file.write(line)
            if header and header["kind"] not in _WALKS:
                kinds.add(header["kind"])
    return kinds


def _section(exhibit: Exhibit, certificate: str, kinds: set[str]) -> str:
    """The graph, the theorem and its proof."""
    graph, claim = exhibit.graph, Statement(exhibit)
    lists = {"edges": list(each_edge(graph)), **claim.lists}
    about = "".join(f"-- {line}\n" for line in provenance(graph))
    conjunction = textwrap.indent(_conjunction(claim.parts), "    ")
    inner = [f"{kind.title()}.kind" for kind in sorted(kinds - {"contraction"})]
    outer = [f"Contraction.kind [{', '.join(inner)}]"] if "contraction" in kinds else []
    return f"""\
{"".join(text for name in lists for text in _definitions(name, lists[name]))}\
{about}def graph : Graph where
  directed := {str(graph.directed).lower()}
  order := {graph.order}
  edges := edges

def certificate : String := include_str "{certificate}"

-- In words: {statement(graph.unlabelled(), exhibit.proved)}.
theorem verdict :
{conjunction} :=
  of_certificate [{", ".join(inner + outer)}] graph certificate (by native_decide)

#print axioms verdict
"""


def _conjunction(parts: list[str]) -> str:
    if len(parts) > 1:
        parts = [f"({part})" if part.startswith("∀") else part for part in parts]
    return " ∧\n".join(parts)


def _definitions(name: str, values: Sequence[Value]) -> Iterator[str]:
    """Define a list of this name. A long one is put together from short ones."""
    item = type_of(values[0] if values else (0, 0))
    terms, level, is_joined = list(map(written, values)), 1, False

    def define(name: str, terms: list[str]) -> str:
        # No line is to break within an item, so its spaces are hidden for the while.
        text = f"[{', '.join(term.replace(' ', '~') for term in terms)}]"
        lines = textwrap.fill(text, _WIDTH, initial_indent="  ", subsequent_indent="   ")
        flatten = " List.flatten" if is_joined else ""
        return f"def {name} : List {item} :={flatten}\n{lines.replace('~', ' ')}\n\n"

    while len(terms) > _ITEMS_A_LIST:
        pieces = [terms[k : k + _ITEMS_A_LIST] for k in range(0, len(terms), _ITEMS_A_LIST)]
        terms = [f"{name}_{level}_{k}" for k in range(len(pieces))]
        yield from map(define, terms, pieces)
        level, is_joined = level + 1, True
    yield define(name, terms)


def _with_imports(modules: list[str]) -> set[str]:
    """The paths of these modules, and of all of ours that they import."""
    found, waiting = set[str](), list(modules)
    while waiting:
        path = waiting.pop().replace(".", "/") + ".lean"
        if path not in found:
            found.add(path)
            waiting += _IMPORT.findall((SOURCES / path).read_text(encoding="utf-8"))
    return found
